/** The partially linear model, its bases and its bootstrap. */
package econboot.series;
