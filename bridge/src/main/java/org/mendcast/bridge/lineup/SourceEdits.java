package org.mendcast.bridge.lineup;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mendcast.bridge.problem.Refusal;

/** The household's changes to which sources make a channel. None takes a number out of use. */
final class SourceEdits {
    private SourceEdits() {}

    /** The other channel leaves the list, and is remembered so that its number plays the joint one. */
    static StoredLineup join(StoredLineup lineup, LineupEntry kept, LineupEntry other) {
        if (kept.id() == other.id()) {
            throw new Refusal("That is the same channel. Name another one to join to it.");
        }
        List<Source> sources =
                Stream.concat(kept.sources().stream(), other.sources().stream()).toList();
        return replace(lineup, entry -> {
            if (entry.id() == kept.id()) {
                return entry.withSources(sources);
            }
            return entry.id() == other.id() || entry.joinedTo() == other.id() ? entry.asJoinedTo(kept.id()) : entry;
        });
    }

    /** The source goes back to the channel that it was joined from, or else becomes a new one. */
    static StoredLineup split(StoredLineup lineup, LineupEntry from, Source source) {
        List<Source> rest =
                from.sources().stream().filter(other -> !other.equals(source)).toList();
        if (rest.isEmpty()) {
            throw new Refusal(from.name() + " has only that source, so there is nothing to split.");
        }
        StoredLineup without = replace(lineup, entry -> entry.id() == from.id() ? entry.withSources(rest) : entry);
        Optional<LineupEntry> former = lineup.entries().stream()
                .filter(entry -> entry.joinedTo() == from.id())
                .filter(entry -> entry.sources().stream()
                        .anyMatch(was -> was.tunerUrl().equals(source.tunerUrl())
                                && was.channel()
                                        .number()
                                        .equals(source.channel().number())))
                .findFirst();
        if (former.isPresent()) {
            return replace(without, entry -> entry.equals(former.get()) ? entry.withSources(List.of(source)) : entry);
        }
        Set<String> taken = lineup.entries().stream().map(LineupEntry::number).collect(Collectors.toSet());
        String wanted = source.channel().number();
        String number = ChannelNumbers.read(wanted)
                .filter(own -> !taken.contains(own))
                .orElseGet(() -> ChannelNumbers.spare(wanted, taken));
        LineupEntry added = new LineupEntry(lineup.nextId(), number, "", false, false, List.of(source), true);
        List<LineupEntry> entries = Stream.concat(without.entries().stream(), Stream.of(added))
                .sorted(Comparator.comparing(LineupEntry::number, ChannelNumbers.ORDER))
                .toList();
        return new StoredLineup(lineup.deviceId(), lineup.nextId() + 1, lineup.tuners(), entries);
    }

    /** Those that are not named follow, in their present order. The channel keeps its name. */
    static StoredLineup order(StoredLineup lineup, LineupEntry channel, List<Source> first) {
        List<Source> sources = Stream.concat(first.stream(), channel.sources().stream())
                .distinct()
                .toList();
        String name = channel.name().equals(sources.get(0).channel().name()) ? "" : channel.name();
        LineupEntry ordered = new LineupEntry(
                channel.id(), channel.number(), name, channel.hidden(), channel.favourite(), sources, true);
        return replace(lineup, entry -> entry.id() == channel.id() ? ordered : entry);
    }

    private static StoredLineup replace(StoredLineup lineup, UnaryOperator<LineupEntry> change) {
        return lineup.withEntries(lineup.entries().stream().map(change).toList());
    }
}
