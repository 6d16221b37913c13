/** The scenarios of the {@code simulate} command, and their tables and plots. {@code Studies} runs them. */
@NullMarked
package org.mendcast.engine.sim.study;

import org.jspecify.annotations.NullMarked;
