/** The flat facade that R calls, its background jobs, and the list of procedures. */
package econboot;
