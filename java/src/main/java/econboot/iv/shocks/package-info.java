/** The sectors' shocks behind shift-share instruments, and each sector's part in the estimate. */
package econboot.iv.shocks;
