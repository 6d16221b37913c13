package org.mendcast.engine.sim;

/**
 * One panel of a table's figure: a column against another, on logarithmic axes. Each parameter names a column.
 *
 * @param colour its values are told apart by colour; empty for one colour
 * @param dash its values are told apart by solid and dashed lines; empty for solid lines only
 */
record Plot(String x, String y, String colour, String dash) {}
