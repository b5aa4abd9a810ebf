/**
 * The parts of projections that lie within clusters, and the matrices that leave them out. Nothing
 * here is n by n: a cluster's block is kept in a basis of the span of its own rows.
 */
package econboot.leaveout;
