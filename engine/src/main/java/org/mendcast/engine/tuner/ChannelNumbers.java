package org.mendcast.engine.tuner;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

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

    /**
     * Marks the numbers that {@link #assign} gave. A stored scan does not say which those are, so they are known by
     * their shape: spare ones, and all of a list that mostly counts up in ones. A broadcaster's number that is taken
     * for one only loses its say in finding the channel's guide.
     *
     * @param stated numbers that a channel list gave
     */
    public static List<TunerChannel> markMadeUp(List<TunerChannel> channels, Set<String> stated) {
        int[] numbers = channels.stream()
                .mapToInt(channel -> channel.number().matches("\\d{1,9}") ? Integer.parseInt(channel.number()) : -1)
                .toArray();
        int[] low =
                Arrays.stream(numbers).filter(number -> number < FIRST_SPARE).toArray();
        long steps = IntStream.range(0, low.length)
                .filter(i -> low[i] == (i == 0 ? 0 : low[i - 1]) + 1)
                .count();
        int firstMadeUp = 4 * steps >= 3L * low.length ? 1 : FIRST_SPARE;
        return IntStream.range(0, numbers.length)
                .mapToObj(i -> numbers[i] >= firstMadeUp
                                && !stated.contains(channels.get(i).number())
                        ? channels.get(i).withNumberMadeUp()
                        : channels.get(i))
                .toList();
    }
}
