package org.mendcast.engine.group;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.transport.Link;
import org.mendcast.engine.transport.Transport;
import org.mendcast.engine.wire.Fields;

/**
 * Finds the members who receive what this household watches, by T-Man (Jelasity and Babaoglu, 2006): ask the closest
 * known member for those closer still. After a change of channel the rounds follow each other at once and start at
 * the hubs; otherwise there is one now and then. A question lists whom the asker knows, so a settled cluster's
 * answers are nearly empty.
 */
final class Clustering {
    static final int MAX_KNOWN = 48;
    private static final long PERIOD_NANOS = SECONDS.toNanos(45);
    private static final int SEARCH_QUESTIONS = 10;
    private static final int LEAST_QUESTIONS = 2;
    private static final int QUESTIONS_AT_ONCE = 2;
    private static final long PATIENCE_NANOS = MILLISECONDS.toNanos(500);

    private final Directory directory;
    private final Errands errands;
    private final Self self;
    private final RandomGenerator random;
    private final Set<PeerId> asked = new HashSet<>();
    private List<ServiceKey> sought = List.of();
    private boolean searching = true;
    private long dueNanos;

    Clustering(Directory directory, Errands errands, Self self, RandomGenerator random, long nowNanos) {
        this.directory = directory;
        this.errands = errands;
        this.self = self;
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
        if ((!sought.containsAll(interests) && !switchedOff)
                || directory.linked().isEmpty()) {
            searching = true;
            asked.clear();
        }
        sought = interests;
        if (directory.linked().isEmpty()) {
            return Transport.NEVER;
        }
        if (searching) {
            search(nowNanos);
            return nowNanos + PATIENCE_NANOS;
        }
        if (nowNanos < dueNanos) {
            return Transport.NEVER;
        }
        boolean content = directory.isLarge(nowNanos) && isSatisfied(nowNanos);
        if (freely || !content) {
            dueNanos = nowNanos + PERIOD_NANOS;
            List<Member> near = directory.neighbours();
            if (content) {
                near = Directory.closest(near, self.profile(), LinkPlanner.HELPERS_PER_SERVICE);
            }
            Cyclon.pick(new ArrayList<>(near), 1, random).forEach(member -> ask(member, nowNanos));
        }
        return Transport.NEVER;
    }

    private void search(long nowNanos) {
        boolean large = directory.isLarge(nowNanos);
        while (errands.countSince(Messages.FIND, nowNanos - PATIENCE_NANOS) < QUESTIONS_AT_ONCE) {
            boolean enough = asked.size() >= LEAST_QUESTIONS && (!large || isSatisfied(nowNanos));
            Member next = enough || asked.size() >= SEARCH_QUESTIONS ? null : nextToAsk(large, nowNanos);
            if (next == null) {
                searching = errands.countSince(Messages.FIND, Member.LONG_AGO) > 0;
                return;
            }
            asked.add(next.id);
            ask(next, nowNanos);
        }
    }

    private @Nullable Member nextToAsk(boolean large, long nowNanos) {
        List<Member> candidates = directory.all().stream()
                .filter(member -> !asked.contains(member.id))
                .filter(member -> member.tie != null
                        || (large && member.mayCall(nowNanos) && Directory.isCurrent(member, nowNanos)))
                .sorted(Comparator.comparing(member -> member.tie == null))
                .toList();
        return candidates.stream()
                .filter(member -> member.card.hub() && (member.wanted || member.tie != null))
                .findFirst()
                .or(() -> Directory.closest(candidates, self.profile(), 1).stream()
                        .findFirst())
                .orElse(null);
    }

    private boolean isSatisfied(long nowNanos) {
        for (ServiceKey service : self.profile().services()) {
            long watchers = directory.all().stream()
                    .filter(member -> member.failures == 0 && member.hasFreshProfile(nowNanos))
                    .filter(member -> member.profile().distanceTo(service) == Profile.SAME_SERVICE)
                    .count();
            if (watchers < LinkPlanner.MIN_LINKS) {
                return false;
            }
        }
        return true;
    }

    /** A hub knows much, and in a small group any member may know someone new. */
    void onNeighbour(Member member, long nowNanos) {
        boolean informed = member.card.hub() || !directory.isLarge(nowNanos);
        if (informed && !asked.contains(member.id)) {
            ask(member, nowNanos);
        }
    }

    private void ask(Member member, long nowNanos) {
        errands.ask(member, Messages.FIND, () -> question(nowNanos), nowNanos);
    }

    private ByteBuffer question(long nowNanos) {
        ByteBuffer body = Messages.body();
        self.card().write(body);
        List<Member> known = directory.all().stream()
                .filter(member -> member.failures == 0 && (member.hasFreshProfile(nowNanos) || member.card.hub()))
                .sorted(Comparator.comparing(member -> !member.isNeighbour()))
                .limit(MAX_KNOWN)
                .toList();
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
