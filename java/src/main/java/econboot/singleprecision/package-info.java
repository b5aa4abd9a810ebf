/** Sums over the squared entries of a projection, with their small part in single precision. */
package econboot.singleprecision;
