package org.mendcast.engine.tuner;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/** The places where a region's multiplexes can be, for a scan that has nothing else to go by. */
public enum FrequencyPlan {
    EU_BCAST(band(177_500, 7, 8), band(474_000, 8, 49)),
    AU_BCAST(band(177_500, 7, 8), band(480_500, 7, 49)),
    /** Channels 2 to 51. Those above 36 are closed in the United States, but not in all that share the plan. */
    US_BCAST(band(57_000, 6, 3), band(79_000, 6, 2), band(177_000, 6, 7), band(473_000, 6, 38)),
    TW_BCAST(band(177_000, 6, 7), band(473_000, 6, 56)),
    US_CABLE(band(57_000, 6, 3), band(79_000, 6, 2), band(93_000, 6, 152)),
    US_IRC(band(57_012, 6, 3), band(81_012, 6, 154)),
    /** Harmonically related carriers lie on multiples of 6.0003 MHz, which is near enough to this. */
    US_HRC(band(55_775, 6, 3), band(79_775, 6, 154)),
    /** Operators place multiplexes as they like, so every megahertz is tried. */
    EU_CABLE(new Band(108_000, 1_000, 755, 8_000));

    /** One place in the spectrum. */
    public record Slot(long centreHz, int widthHz) {}

    private record Band(int firstKilohertz, int stepKilohertz, int count, int widthKilohertz) {}

    @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable
    private final List<Band> bands;

    FrequencyPlan(Band... bands) {
        this.bands = List.of(bands);
    }

    private static Band band(int firstKilohertz, int widthMegahertz, int count) {
        return new Band(firstKilohertz, widthMegahertz * 1_000, count, widthMegahertz * 1_000);
    }

    /** The plan for one of the HDHomeRun's channel maps, such as {@code eu-bcast}. */
    public static Optional<FrequencyPlan> named(String name) {
        String constant = name.strip().toUpperCase(Locale.ROOT).replace('-', '_');
        return switch (constant) {
            case "KR_BCAST" -> Optional.of(US_BCAST);
            case "KR_CABLE", "TW_CABLE" -> Optional.of(US_CABLE);
            case "AU_CABLE" -> Optional.of(EU_CABLE);
            default ->
                Arrays.stream(values())
                        .filter(plan -> plan.name().equals(constant))
                        .findFirst();
        };
    }

    /** In rising order. */
    public List<Slot> slots() {
        return bands.stream()
                .flatMap(band -> IntStream.range(0, band.count)
                        .mapToObj(i -> new Slot(
                                (band.firstKilohertz + (long) i * band.stepKilohertz) * 1_000,
                                band.widthKilohertz * 1_000)))
                .toList();
    }
}
