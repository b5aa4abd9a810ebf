package econboot.gmm.search;

/**
 * The mean of the moments and its Jacobian at a point.
 *
 * @param slopes the Jacobian's columns, one for each parameter
 */
public record Tangent(double[] point, double[] value, double[][] slopes) {}
