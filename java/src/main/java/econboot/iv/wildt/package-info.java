/** The wild bootstrap of a t-ratio, and the sums that give its confidence set. */
package econboot.iv.wildt;
