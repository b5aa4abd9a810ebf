/** A model's variables as they come from R: columns, cells, effects and the fingerprint. */
package econboot.data;
