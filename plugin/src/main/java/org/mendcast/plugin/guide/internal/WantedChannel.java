package org.mendcast.plugin.guide.internal;

import java.util.List;
import java.util.Set;

/**
 * A channel of the lineup, with all that may find its guide.
 *
 * @param key its number in the lineup, which is no evidence: the household or Mendcast may have chosen it
 * @param numbers those that the broadcaster or a channel list gave it
 * @param chosenId the XMLTV id that the household chose, {@link #NO_XMLTV}, or empty to go by the evidence
 */
public record WantedChannel(String key, List<String> names, Set<String> numbers, String chosenId) {
    public static final String NO_XMLTV = "-";
}
