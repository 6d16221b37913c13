package org.mendcast.engine.sim;

/** One scenario of the {@code simulate} command. */
interface Study {
    /** What the user types. */
    String name();

    /** One line for {@code --help}. */
    String about();

    Table run(Options options);
}
