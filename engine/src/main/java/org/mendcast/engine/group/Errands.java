package org.mendcast.engine.group;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.mendcast.engine.transport.Link;
import org.mendcast.engine.transport.Transport;
import org.mendcast.engine.wire.Drops;

/** Questions for members, asked as soon as there is a link and repeated until they are answered. */
final class Errands {
    private static final int TRIES = 4;
    private static final long RETRY_NANOS = MILLISECONDS.toNanos(300);
    private static final long LIFE_NANOS = SECONDS.toNanos(8);

    /** Further questions are not asked; the next round of gossip makes up for them. */
    private static final int MAX_ERRANDS = 32;

    private static final class Errand {
        final Member member;
        final int kind;
        final Supplier<ByteBuffer> question;
        final long startedNanos;
        int tries;
        long dueNanos;

        Errand(Member member, int kind, Supplier<ByteBuffer> question, long nowNanos) {
            this.member = member;
            this.kind = kind;
            this.question = question;
            this.startedNanos = nowNanos;
            this.dueNanos = nowNanos + LIFE_NANOS;
        }
    }

    private final Transport transport;
    private final Connector connector;
    private final Allowance allowance;
    private final Drops drops;
    private final List<Errand> errands = new ArrayList<>();

    Errands(Transport transport, Connector connector, Allowance allowance, Drops drops) {
        this.transport = transport;
        this.connector = connector;
        this.allowance = allowance;
        this.drops = drops;
    }

    void ask(Member member, int kind, Supplier<ByteBuffer> question, long nowNanos) {
        remove(member, kind);
        if (errands.size() >= MAX_ERRANDS) {
            drops.count(Drops.Cause.DIRECTORY_FULL);
            return;
        }
        Errand errand = new Errand(member, kind, question, nowNanos);
        errands.add(errand);
        if (member.tie == null) {
            connector.connect(member, nowNanos);
        } else {
            send(errand, member.tie.link, nowNanos);
        }
    }

    /** Returns whether there was such a question. */
    boolean onAnswer(Member member, int questionKind, int bodyBytes, long nowNanos) {
        boolean asked = remove(member, questionKind);
        if (asked) {
            allowance.onMessage(bodyBytes, member.isDirect(), nowNanos);
        }
        return asked;
    }

    private boolean remove(Member member, int questionKind) {
        return errands.removeIf(errand -> errand.member.equals(member) && errand.kind == questionKind);
    }

    void onLinked(Member member, Link link, long nowNanos) {
        errands.stream().filter(errand -> errand.member.equals(member)).forEach(errand -> send(errand, link, nowNanos));
    }

    boolean involves(Member member) {
        return errands.stream().anyMatch(errand -> errand.member.equals(member));
    }

    long countSince(int kind, long sinceNanos) {
        return errands.stream()
                .filter(errand -> errand.kind == kind && errand.startedNanos > sinceNanos)
                .count();
    }

    private void send(Errand errand, Link link, long nowNanos) {
        ByteBuffer question = errand.question.get();
        allowance.onMessage(question.position(), link.isDirect(), nowNanos);
        Messages.send(transport, link, errand.kind, question, nowNanos);
        transport.expectAnswer(link, nowNanos);
        errand.tries++;
        errand.dueNanos = nowNanos + Math.max(RETRY_NANOS * errand.tries, 2 * link.roundTripNanos());
    }

    void onTimer(long nowNanos) {
        errands.removeIf(errand -> nowNanos >= errand.dueNanos && (errand.member.tie == null || errand.tries >= TRIES));
        for (Errand errand : errands) {
            if (nowNanos >= errand.dueNanos) {
                send(errand, requireNonNull(errand.member.tie).link, nowNanos);
            }
        }
    }

    long deadlineNanos() {
        long deadline = Transport.NEVER;
        for (int i = 0; i < errands.size(); i++) {
            deadline = Math.min(deadline, errands.get(i).dueNanos);
        }
        return deadline;
    }
}
