package org.mendcast.engine.group;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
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
    private static final int TABLE_WHILE_CLEAN = LinkPlanner.HELPERS_WHILE_CLEAN + 1;

    /** So many hubs' contacts, which have no anchor, usually fit one datagram. */
    private static final int HUBS_PER_MESSAGE = 8;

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
        Cyclon.pick(current, current.size(), random);
        if (!directory.isLarge(nowNanos)) {
            current.sort(Comparator.comparing(member -> !member.isNeighbour()));
            sendTable(link, current.stream().filter(isNews).toList(), nowNanos);
            return;
        }
        List<Member> hubs = current.stream().filter(member -> member.card.hub()).toList();
        if (card.hub() && self.settings.isHub()) {
            sendHubs(link, hubs.stream().filter(isNews).toList(), nowNanos);
        }
        Set<Member> table = new LinkedHashSet<>(HubChoice.homesAndHeir(hubs, card.profile()));
        table.addAll(
                Ranking.lowest(hubs, hub -> !table.contains(hub), hub -> isNews.test(hub) ? 1 : 0, HubChoice.HUBS));
        table.removeIf(isNews.negate());
        current.removeIf(member -> !member.hasFreshProfile(nowNanos));
        List<Member> ranked = cheapestFirst(current, card, isNews);
        Stream<Member> twins = ranked.stream().filter(member -> member.profile().hasTwinOf(card.profile()));
        List<Member> helpers = Stream.concat(
                        twins.limit(card.profile().isDamaged() ? TWINS : 0),
                        Directory.closest(ranked, card.profile(), tableSize(card.profile())).stream())
                .filter(isNews)
                .toList();
        if (self.settings.hub() == GroupSettings.Hub.FORWARDING) {
            forward(asker, helpers, nowNanos);
        } else {
            table.addAll(helpers);
        }
        sendTable(link, List.copyOf(table), nowNanos);
    }

    /**
     * The order among equally close helpers: those that the asker has, those that we can relay to, and those that it
     * can reach directly. A clean asker is sent to the damaged, so that one link serves the needs of both. The rest
     * stays random, which spreads the askers over the helpers.
     */
    private static List<Member> cheapestFirst(List<Member> members, Card asker, Predicate<Member> isNews) {
        boolean clean = !asker.profile().isDamaged();
        Map<Integer, List<Member>> tiers = new TreeMap<>();
        for (Member member : members) {
            int tier = (isNews.test(member) ? 8 : 0)
                    + (member.isNeighbour() ? 0 : 4)
                    + (asker.needsRelayTo(member.card) ? 2 : 0)
                    + (clean && !member.profile().isDamaged() ? 1 : 0);
            tiers.computeIfAbsent(tier, unused -> new ArrayList<>()).add(member);
        }
        List<Member> ranked = new ArrayList<>(members.size());
        tiers.values().forEach(ranked::addAll);
        return ranked;
    }

    /** A hub's first few will do for a clean asker. Anyone else's may only be steps on the way. */
    private int tableSize(Profile asker) {
        int enough = TABLE_WHILE_CLEAN * Math.max(1, asker.watches().size());
        return self.settings.isHub() && !asker.isDamaged() ? Math.min(TABLE, enough) : TABLE;
    }

    /** A hub tells the hubs that it is linked to of each new one, so that all agree on the home hubs. */
    void spreadNewHubs(long nowNanos) {
        if (!self.settings.isHub() || !directory.isLarge(nowNanos)) {
            return;
        }
        List<Member> hubs = directory.currentHubs(nowNanos);
        // Beyond those it can remember, hubs would be forgotten and be news again for ever.
        List<Member> news = hubs.size() >= Directory.MAX_HUBS_OF_HUB
                ? List.of()
                : hubs.stream().filter(hub -> !hub.announcedAsHub).toList();
        news.forEach(hub -> hub.announcedAsHub = true);
        hubs.stream()
                .filter(Member::isNeighbour)
                .forEach(hub -> sendHubs(requireNonNull(hub.tie).link, news, nowNanos));
    }

    private void sendHubs(Link link, List<Member> hubs, long nowNanos) {
        for (int first = 0; first < hubs.size(); first += HUBS_PER_MESSAGE) {
            sendTable(link, hubs.subList(first, Math.min(hubs.size(), first + HUBS_PER_MESSAGE)), nowNanos);
        }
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

    /** A member has changed channel. A hub that hands out tables tells the damaged whose table was not yet full. */
    void onWatching(Member viewer, ServiceKey service, long nowNanos) {
        if (self.settings.hub() != GroupSettings.Hub.TABLES || !directory.isLarge(nowNanos)) {
            return;
        }
        List<Member> others = directory.linked().stream()
                .filter(member -> member.isNeighbour() && !member.equals(viewer))
                .filter(member -> member.profile().isWatching(service))
                .limit(TABLE)
                .toList();
        if (others.size() < TABLE) {
            others.stream()
                    .filter(member -> member.profile().hopsTo(service) > 0)
                    .forEach(member -> sendTable(requireNonNull(member.tie).link, List.of(viewer), nowNanos));
        }
    }

    private void sendTable(Link link, List<Member> members, long nowNanos) {
        ByteBuffer body = Messages.body().put((byte) (directory.knowsMany() ? 1 : 0));
        Stream<Contact> contacts = members.stream().map(member -> member.toContact(nowNanos));
        boolean relays = self.settings.isHub() && directory.isLarge(nowNanos);
        Contact.writeAll(body, (relays ? contacts.map(Contact::throughSender) : contacts).toList());
        Messages.send(transport, link, Messages.FOUND, body, nowNanos);
    }
}
