package org.mendcast.plugin.guide;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.mendcast.plugin.face.ListedChannel;

/** Finds, for each channel of the lineup, the best of an XMLTV file's channels. Of equals, the first wins. */
final class ChannelMatcher {
    /** Numbers differ between platforms and names hardly do, so a name counts for more. */
    private static final int BY_NUMBER = 1;

    private static final int BY_NAME_BUT_FOR_HD = 2;
    private static final int BY_NAME = 4;
    private static final int BY_HAND = 8;
    private static final Pattern QUALITY = Pattern.compile("(?i)[\\s-]+(u?hd|sd|t2|dt)\\b");
    private static final Pattern IGNORED = Pattern.compile("[^\\p{L}\\p{N}+]");

    private static final class Seeker {
        final String number;
        final String name;
        final String bareName;
        final String assignedId;
        int score;
        String id = "";

        Seeker(ListedChannel channel, String assignedId) {
            this.number = channel.number();
            this.name = plain(channel.name());
            this.bareName = bare(channel.name());
            this.assignedId = assignedId;
        }
    }

    private final List<Seeker> seekers = new ArrayList<>();
    private final Set<String> matchedIds = new HashSet<>();

    /** {@code idsByNumber} are the household's own choices. */
    ChannelMatcher(List<ListedChannel> lineup, Map<String, String> idsByNumber) {
        lineup.forEach(channel -> seekers.add(new Seeker(channel, idsByNumber.getOrDefault(channel.number(), ""))));
    }

    void offer(String id, List<String> displayNames) {
        List<String> names = displayNames.stream().map(ChannelMatcher::plain).toList();
        List<String> bareNames = displayNames.stream().map(ChannelMatcher::bare).toList();
        boolean changed = false;
        for (Seeker seeker : seekers) {
            int score;
            if (seeker.assignedId.isEmpty()) {
                score = (id.equals(seeker.number) || displayNames.contains(seeker.number) ? BY_NUMBER : 0)
                        + (!seeker.bareName.isEmpty() && bareNames.contains(seeker.bareName) ? BY_NAME_BUT_FOR_HD : 0)
                        + (!seeker.name.isEmpty() && names.contains(seeker.name) ? BY_NAME : 0);
            } else {
                score = id.equalsIgnoreCase(seeker.assignedId) ? BY_HAND : 0;
            }
            if (score > seeker.score) {
                seeker.score = score;
                seeker.id = id;
                changed = true;
            }
        }
        if (changed) {
            matchedIds.clear();
            seekers.stream().filter(seeker -> seeker.score > 0).forEach(seeker -> matchedIds.add(seeker.id));
        }
    }

    boolean isMatched(String id) {
        return matchedIds.contains(id);
    }

    Optional<String> idOf(String number) {
        return seekers.stream()
                .filter(seeker -> seeker.number.equals(number) && seeker.score > 0)
                .map(seeker -> seeker.id)
                .findFirst();
    }

    private static String bare(String name) {
        return plain(QUALITY.matcher(name).replaceAll(""));
    }

    /** Without case, accents, spaces and punctuation; but "+1" is another channel. */
    private static String plain(String name) {
        return IGNORED.matcher(Normalizer.normalize(name, Normalizer.Form.NFKD))
                .replaceAll("")
                .toLowerCase(Locale.ROOT);
    }
}
