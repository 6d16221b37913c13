package org.mendcast.engine.group;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.transport.Link;
import org.mendcast.engine.transport.Transport;
import org.mendcast.engine.wire.Fields;

/**
 * Answers those who look for helpers. Every member does so from what it knows. A hub knows what each of its many
 * members watches, and uses that in one of the two ways of Peer-assisted Repair; see {@link GroupSettings.Hub}.
 */
final class Tracker {
    private static final int TABLE = 8;
    private static final int HUBS = 2;
    private static final int TWINS = 2;

    /** More helpers are asked than are needed, because some will be busy or gone. */
    private static final int FORWARDS = LinkPlanner.HELPERS_PER_SERVICE;

    private static final long SEEKER_WELCOME_NANOS = SECONDS.toNanos(20);

    private final Transport transport;
    private final Directory directory;
    private final Self self;
    private final RandomGenerator random;

    Tracker(Transport transport, Directory directory, Self self, RandomGenerator random) {
        this.transport = transport;
        this.directory = directory;
        this.self = self;
        this.random = random;
    }

    void onFind(Member asker, Link link, ByteBuffer body, long nowNanos) {
        Card card = Card.read(body, link.isOverLoopback());
        Set<Integer> known = Set.copyOf(Fields.list(body, Clustering.MAX_KNOWN, Fields::u16));
        directory.learnOwnCard(asker, card, nowNanos);
        Predicate<Member> isNews = member -> !known.contains(member.digest());
        List<Member> current = new ArrayList<>();
        for (Member member : directory.all()) {
            if (!member.equals(asker) && Directory.isCurrent(member, nowNanos)) {
                current.add(member);
            }
        }
        // Ties fall at random, which spreads the askers over the helpers; but those whom we can relay to come first.
        Cyclon.pick(current, current.size(), random);
        current.sort(Comparator.comparing(member -> !member.isNeighbour()));
        if (!directory.isLarge(nowNanos)) {
            sendTable(link, current.stream().filter(isNews).toList(), nowNanos);
            return;
        }
        Set<Member> table = new LinkedHashSet<>();
        current.stream()
                .filter(member -> member.card.hub())
                .limit(HUBS)
                .filter(isNews)
                .forEach(table::add);
        current.removeIf(member -> !member.hasFreshProfile(nowNanos));
        Stream<Member> twins =
                current.stream().filter(member -> member.profile().hasTwinOf(card.profile()));
        List<Member> helpers = Stream.concat(
                        twins.limit(TWINS), Directory.closest(current, card.profile(), TABLE).stream())
                .filter(isNews)
                .toList();
        if (self.settings.hub() == GroupSettings.Hub.FORWARDING) {
            forward(asker, helpers, nowNanos);
        } else {
            table.addAll(helpers);
        }
        sendTable(link, List.copyOf(table), nowNanos);
    }

    private void forward(Member asker, List<Member> helpers, long nowNanos) {
        ByteBuffer request = Messages.body();
        Contact contact = asker.toContact(nowNanos);
        Contact.writeAll(
                request, List.of(new Contact(contact.key(), contact.depth(), asker.isDirect(), 0, contact.card())));
        helpers.stream()
                .filter(helper -> helper.isNeighbour() && canHelp(helper.profile(), asker.profile()))
                .limit(FORWARDS + TWINS)
                .forEach(helper ->
                        Messages.send(transport, requireNonNull(helper.tie).link, Messages.SEEKER, request, nowNanos));
    }

    private static boolean canHelp(Profile helper, Profile asker) {
        return helper.hasTwinOf(asker)
                || asker.services().stream().anyMatch(service -> helper.distanceTo(service) < Profile.ELSEWHERE);
    }

    void onSeeker(Member hub, Link link, ByteBuffer body, long nowNanos) {
        for (Contact contact : Contact.readAll(body, link)) {
            Member seeker =
                    canHelp(self.profile(), contact.card().profile()) ? directory.learn(contact, hub, nowNanos) : null;
            if (seeker != null) {
                seeker.seekingUntilNanos = nowNanos + SEEKER_WELCOME_NANOS;
            }
        }
    }

    /** A member has changed channel. A hub that hands out tables tells those whose table was not yet full. */
    void onWatching(Member viewer, ServiceKey service, long nowNanos) {
        if (self.settings.hub() != GroupSettings.Hub.TABLES || !directory.isLarge(nowNanos)) {
            return;
        }
        List<Member> others = directory.linked().stream()
                .filter(member -> member.isNeighbour() && !member.equals(viewer))
                .filter(member -> member.profile().distanceTo(service) == Profile.SAME_SERVICE)
                .toList();
        if (others.size() < TABLE) {
            others.forEach(member -> sendTable(requireNonNull(member.tie).link, List.of(viewer), nowNanos));
        }
    }

    private void sendTable(Link link, List<Member> members, long nowNanos) {
        ByteBuffer body = Messages.body().put((byte) (directory.knowsMany() ? 1 : 0));
        Contact.writeAll(
                body, members.stream().map(member -> member.toContact(nowNanos)).toList());
        Messages.send(transport, link, Messages.FOUND, body, nowNanos);
    }
}
