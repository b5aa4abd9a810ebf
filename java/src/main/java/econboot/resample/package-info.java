/** Seeded streams, resampled rows and wild weights, and the one runner of all bootstraps. */
package econboot.resample;
