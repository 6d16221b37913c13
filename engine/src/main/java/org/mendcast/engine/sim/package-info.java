/**
 * Many households running the real engine on virtual time, and an exact score of what their viewers got.
 * {@code Simulation} sets up one run, and {@code Studies} runs the scenarios of the {@code simulate} command.
 */
@NullMarked
package org.mendcast.engine.sim;

import org.jspecify.annotations.NullMarked;
