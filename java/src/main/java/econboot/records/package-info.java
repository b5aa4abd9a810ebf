/** Replication records as JSON, and their comparison with fresh results. */
package econboot.records;
