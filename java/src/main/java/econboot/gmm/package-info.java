/** Two-step GMM and its J tests. */
package econboot.gmm;
