/** Measures of how strong the instruments are. */
package econboot.iv.strength;
