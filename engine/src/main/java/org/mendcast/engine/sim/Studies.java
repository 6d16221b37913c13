package org.mendcast.engine.sim;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The scenarios of the {@code simulate} command. */
public final class Studies {
    private static final List<Study> ALL = List.of(
            new StreetStudy(),
            new LossStudy(),
            new RequestStudy(),
            new FadeStudy(),
            new ChurnStudy(),
            new HubStudy(),
            new HubFadeStudy(),
            new HubLoadStudy(),
            new MembershipStudy());

    /**
     * A scenario's figures in each form.
     *
     * @param text a Markdown table, aligned for a terminal, with the notes below it
     * @param csv without the notes
     * @param svg empty if the scenario has no plot
     */
    public record Report(String text, String csv, List<String> notes, Optional<String> svg) {}

    private Studies() {}

    /** Each scenario's name and a line about it, the default first. */
    public static Map<String, String> descriptions() {
        Map<String, String> byName = new LinkedHashMap<>();
        ALL.forEach(study -> byName.put(study.name(), study.about()));
        return byName;
    }

    /** @throws Options.Unsuitable if the scenario cannot use an option as it was given */
    public static Report run(String name, Options options) {
        Table table = ALL.stream()
                .filter(study -> study.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("There is no scenario " + name))
                .run(options);
        return new Report(table.toText(), table.toCsv(), table.notes(), table.toSvg());
    }
}
