/** Threads, cancelling, the heap and refusals: what every call runs on. */
package econboot.run;
