/** The named values that cross between R and the engine. Only calls and the facade use them. */
package econboot.edge;
