/**
 * Moment conditions as models that can be minimised in a draw: polynomial ones, and a user's smooth
 * ones.
 */
package econboot.gmm.moments;
