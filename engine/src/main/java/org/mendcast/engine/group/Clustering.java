package org.mendcast.engine.group;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.transport.Link;
import org.mendcast.engine.transport.Transport;
import org.mendcast.engine.wire.Fields;

/**
 * Finds the members who receive what this household watches, by T-Man (Jelasity and Babaoglu, 2006): ask the closest
 * known member for those closer still. After a change of channel, or when reception fails, the rounds follow each other
 * at once and start at the hubs. Otherwise there is one when a helper is lost, and then ever more rarely. A question
 * lists whom the asker knows, so a settled cluster's answers are nearly empty.
 */
final class Clustering {
    static final int MAX_KNOWN = 48;
    private static final long PERIOD_NANOS = SECONDS.toNanos(45);
    private static final long LONGEST_PERIOD_NANOS = 16 * PERIOD_NANOS;
    private static final int SEARCH_QUESTIONS = 10;
    private static final int GUIDED_QUESTIONS = 4;
    private static final int LEAST_QUESTIONS = 2;
    private static final int QUESTIONS_AT_ONCE = 2;
    private static final long PATIENCE_NANOS = MILLISECONDS.toNanos(500);

    /** Half of a card's life. */
    private static final long HUB_RENEWAL_NANOS = MINUTES.toNanos(30);

    private final Directory directory;
    private final Errands errands;
    private final Self self;
    private final HubChoice hubs;
    private final RandomGenerator random;
    private final Set<PeerId> asked = new HashSet<>();
    private List<ServiceKey> sought = List.of();
    private boolean searching = true;
    private boolean damaged;
    private int lacking;
    private long startedNanos = Member.LONG_AGO;
    private long periodNanos = PERIOD_NANOS;
    private long dueNanos;

    Clustering(Directory directory, Errands errands, Self self, HubChoice hubs, RandomGenerator random, long nowNanos) {
        this.directory = directory;
        this.errands = errands;
        this.self = self;
        this.hubs = hubs;
        this.random = random;
        this.dueNanos = nowNanos + random.nextLong(PERIOD_NANOS);
    }

    /**
     * Returns when it next needs a tick.
     *
     * @param freely otherwise only a member that lacks helpers goes on asking
     */
    long onTick(boolean freely, long nowNanos) {
        List<ServiceKey> interests = self.profile().interests();
        boolean switchedOff = self.profile().watches().isEmpty() && !sought.isEmpty();
        boolean large = directory.isLarge(nowNanos);
        boolean failing = large && !damaged && self.profile().isDamaged();
        if ((!sought.containsAll(interests) && !switchedOff)
                || failing
                || directory.linked().isEmpty()) {
            searching = true;
            startedNanos = nowNanos;
            periodNanos = PERIOD_NANOS;
            asked.clear();
        }
        sought = interests;
        damaged = self.profile().isDamaged();
        int lackedBefore = lacking;
        lacking = large ? lackingAmong(directory.neighbours()) : 0;
        if (directory.linked().isEmpty()) {
            return Transport.NEVER;
        }
        if (searching) {
            search(nowNanos);
            return nowNanos + PATIENCE_NANOS;
        }
        if (lacking > lackedBefore && hubs.areLinked()) {
            startedNanos = nowNanos;
            ask(hubs.chosen().get(0), nowNanos);
            return nowNanos + PATIENCE_NANOS;
        }
        if (nowNanos >= dueNanos && (freely || !large || lacking > 0 || self.settings.isHub())) {
            gossip(large, nowNanos);
        }
        return Transport.NEVER;
    }

    /** Whether it has only just asked for helpers. */
    boolean expectsAnswers(long nowNanos) {
        return nowNanos < startedNanos + PATIENCE_NANOS && errands.countSince(Messages.FIND, Member.LONG_AGO) > 0;
    }

    private void gossip(boolean large, long nowNanos) {
        List<Member> near = directory.neighbours();
        List<Member> nearHubs =
                near.stream().filter(member -> member.card.hub()).toList();
        if (large && !nearHubs.isEmpty() && (self.settings.isHub() || (hubs.areLinked() && lacking > 0))) {
            near = nearHubs;
        } else if (large && lacking == 0) {
            near = Directory.closest(near, self.profile(), LinkPlanner.HELPERS_PER_SERVICE);
        }
        Cyclon.pick(new ArrayList<>(near), 1, random).forEach(member -> ask(member, nowNanos));
        // With hubs, a viewer who tunes in finds us. Hubs themselves must keep each other's cards alive.
        periodNanos = hubs.areLinked() && !self.settings.isHub()
                ? Math.min(2 * periodNanos, LONGEST_PERIOD_NANOS)
                : PERIOD_NANOS;
        dueNanos = nowNanos + periodNanos;
    }

    private void search(long nowNanos) {
        boolean large = directory.isLarge(nowNanos);
        boolean guided = hubs.areLinked();
        int least = guided && !damaged ? 1 : LEAST_QUESTIONS;
        while (errands.countSince(Messages.FIND, nowNanos - PATIENCE_NANOS) < Math.min(least, QUESTIONS_AT_ONCE)) {
            boolean enough = asked.size() >= least && (!large || lackingAmong(candidates(nowNanos)) == 0);
            boolean spent = asked.size() >= (guided ? GUIDED_QUESTIONS : SEARCH_QUESTIONS);
            Member next = enough || spent ? null : nextToAsk(large, guided, nowNanos);
            if (next == null) {
                searching = errands.countSince(Messages.FIND, Member.LONG_AGO) > 0;
                dueNanos = guided ? nowNanos + 2 * PERIOD_NANOS : dueNanos;
                return;
            }
            asked.add(next.id);
            ask(next, nowNanos);
        }
    }

    private @Nullable Member nextToAsk(boolean large, boolean guided, long nowNanos) {
        List<Member> homes = large ? HubChoice.homes(directory.currentHubs(nowNanos), self.profile()) : List.of();
        // The home hubs know all who lend on this transmitter, so nobody else is worth a call.
        boolean calls = large && !(guided && !homes.isEmpty());
        List<Member> candidates = directory.all().stream()
                .filter(member -> !asked.contains(member.id))
                .filter(member -> member.tie != null
                        || (calls && member.mayCall(nowNanos) && Directory.isCurrent(member, nowNanos)))
                .sorted(Comparator.comparing(member -> member.tie == null))
                .toList();
        Stream<Member> linkedHubs = candidates.stream().filter(member -> member.card.hub() && member.tie != null);
        return Stream.of(hubs.chosen().stream(), homes.stream(), linkedHubs)
                .flatMap(members -> members)
                .filter(hub -> !asked.contains(hub.id))
                .findFirst()
                .or(() -> Directory.closest(candidates, self.profile(), 1).stream()
                        .filter(member -> calls || !large || watchesOurs(member))
                        .findFirst())
                .orElse(null);
    }

    private boolean watchesOurs(Member member) {
        return !Collections.disjoint(member.profile().services(), self.profile().services());
    }

    /** Those that the planner would link to. */
    private List<Member> candidates(long nowNanos) {
        boolean guided = hubs.areLinked();
        return directory.all().stream()
                .filter(member -> member.failures == 0 && member.mayCall(nowNanos))
                .filter(member -> guided ? member.hasNewProfile(nowNanos) : member.hasFreshProfile(nowNanos))
                .toList();
    }

    /** How many more viewers of its services it needs than there are among these. */
    private int lackingAmong(List<Member> members) {
        int sum = 0;
        for (ServiceKey service : self.profile().services()) {
            int viewers = 0;
            for (Member member : members) {
                viewers += member.profile().isWatching(service) ? 1 : 0;
            }
            int needed = self.isDamaged(service) ? LinkPlanner.HELPERS_PER_SERVICE : LinkPlanner.HELPERS_WHILE_CLEAN;
            sum += Math.max(0, needed - viewers);
        }
        return sum;
    }

    /** A hub knows much, and in a small group any member may know someone new. */
    void onNeighbour(Member member, long nowNanos) {
        boolean large = directory.isLarge(nowNanos);
        boolean justAsked = asked.contains(member.id) && (searching || !large);
        if ((member.card.hub() || !large) && !justAsked) {
            ask(member, nowNanos);
        }
    }

    private void ask(Member member, long nowNanos) {
        errands.ask(member, Messages.FIND, () -> question(nowNanos), nowNanos);
    }

    private ByteBuffer question(long nowNanos) {
        ByteBuffer body = Messages.body();
        self.card().write(body);
        Stream<Member> knownHubs =
                directory.currentHubs(nowNanos).stream().filter(hub -> hub.cardAgeNanos(nowNanos) < HUB_RENEWAL_NANOS);
        Stream<Member> others =
                candidates(nowNanos).stream().sorted(Comparator.comparing(member -> !member.isNeighbour()));
        List<Member> known =
                Stream.concat(knownHubs, others).distinct().limit(MAX_KNOWN).toList();
        Fields.putList(body, known, (member, out) -> out.putShort((short) member.digest()));
        return body;
    }

    void onFound(Member from, Link link, ByteBuffer body, long nowNanos) {
        if ((body.get() & 1) != 0) {
            directory.onHeardLarge(nowNanos);
        }
        Contact.readAll(body, link).forEach(contact -> directory.learn(contact, from, nowNanos));
        errands.onAnswer(from, Messages.FIND, body.limit(), nowNanos);
    }
}
