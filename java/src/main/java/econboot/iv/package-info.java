/** The catalogue of the tests of a linear model, and the diagnosis that runs them. */
package econboot.iv;
