/**
 * A model's variables as they come from R: columns, cells, the fingerprint, and the dependence
 * among rows.
 */
package econboot.data;
