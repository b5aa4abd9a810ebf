/** Minimisers of a GMM criterion, local and global, and the polynomials that they work on. */
package econboot.gmm.search;
