package org.mendcast.bridge.dvb;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.mendcast.engine.tuner.FrequencyPlan;

/** Where an adapter without a channel list should look. */
final class BlindScan {
    private static final List<String> AUTOMATIC =
            List.of("INVERSION", "CODE_RATE_HP", "CODE_RATE_LP", "GUARD_INTERVAL", "TRANSMISSION_MODE");

    private BlindScan() {}

    /** Empty for European cable and for satellites, which have no plan: their symbol rates must be known. */
    static List<Tuning> places(List<String> systems, Optional<FrequencyPlan> wanted) {
        FrequencyPlan plan = wanted.orElse(systems.contains("ATSC") ? FrequencyPlan.US_BCAST : FrequencyPlan.EU_BCAST);
        Stream<String> suitable = switch (plan) {
            case US_BCAST -> Stream.of("ATSC");
            case US_CABLE -> Stream.of("DVBC/ANNEX_B");
            default -> Stream.of("DVBT", "DVBT2");
        };
        return suitable.filter(systems::contains)
                .flatMap(system -> plan.slots().stream().map(slot -> tuning(system, slot)))
                .toList();
    }

    private static Tuning tuning(String system, FrequencyPlan.Slot slot) {
        Map<String, String> parameters = new HashMap<>();
        parameters.put(Tuning.SYSTEM, system);
        parameters.put(Tuning.FREQUENCY, Long.toString(slot.centreHz()));
        if (system.startsWith("DVBT")) {
            parameters.put(Tuning.BANDWIDTH, Integer.toString(slot.widthHz()));
            parameters.put(Tuning.MODULATION, "QAM/AUTO");
            AUTOMATIC.forEach(key -> parameters.put(key, "AUTO"));
        } else {
            parameters.put(Tuning.MODULATION, system.equals("ATSC") ? "VSB/8" : "QAM/256");
        }
        return new Tuning(parameters);
    }
}
