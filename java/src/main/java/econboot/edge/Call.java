package econboot.edge;

import java.util.function.UnaryOperator;

/**
 * One request to the engine.
 *
 * @param in the inputs
 * @param out where the procedure puts its results
 * @param caller puts a question to R and waits for the answer, one question at a time
 */
public record Call(Values in, Values out, UnaryOperator<Values> caller) {}
