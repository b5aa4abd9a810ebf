/** Reference distributions, a test's table, and confidence sets. */
package econboot.inference;
