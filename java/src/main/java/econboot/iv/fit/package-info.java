/** The estimators of a linear model and their variances. */
package econboot.iv.fit;
