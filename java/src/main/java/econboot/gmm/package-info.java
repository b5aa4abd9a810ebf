/** GMM for any moments: its estimators, and the tests that are built on them. */
package econboot.gmm;
