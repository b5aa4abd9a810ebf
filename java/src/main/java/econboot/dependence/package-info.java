/** How the errors of different rows may be related: one class for each kind. */
package econboot.dependence;
