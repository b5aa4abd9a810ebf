/**
 * Projections on the span of some columns, in the form that suits them; the rule for ranks; and
 * sums over squared entries. Callers never ask which form they have.
 */
package econboot.projection;
