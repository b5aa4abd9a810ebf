package econboot.inference;

import java.util.function.DoubleBinaryOperator;

/**
 * The pairs of values that a test of two coefficients does not reject.
 *
 * @param first its sets are the values of the first coefficient that are in some such pair, so the
 *     joint set is bounded exactly if this one and the second's are
 */
public record JointSet(DoubleBinaryOperator statistic, Inversion first, Inversion second) {}
