package org.mendcast.engine.tuner;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Numbers the channels of a tuner that does not number them itself. */
public final class ChannelNumbers {
    /** Where television sets put the services that have no number, or whose number is taken. */
    private static final int FIRST_SPARE = 800;

    private ChannelNumbers() {}

    /**
     * Gives each wish to the first that has it. The others get spare numbers, which start at 1 if nobody has a wish.
     *
     * @param wishes for each channel its number, or an empty string
     */
    public static List<String> assign(List<String> wishes) {
        Set<String> wished = new HashSet<>(wishes);
        wished.remove("");
        int spare = wished.isEmpty() ? 1 : FIRST_SPARE;
        Set<String> free = new HashSet<>(wished);
        List<String> numbers = new ArrayList<>();
        for (String wish : wishes) {
            if (free.remove(wish)) {
                numbers.add(wish);
            } else {
                while (wished.contains(Integer.toString(spare))) {
                    spare++;
                }
                numbers.add(Integer.toString(spare++));
            }
        }
        return numbers;
    }
}
