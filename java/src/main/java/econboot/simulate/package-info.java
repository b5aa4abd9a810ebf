/** The papers' designs, and the check of the tests' size on a user's design. */
package econboot.simulate;
