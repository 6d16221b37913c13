package org.mendcast.engine.transport;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.trust.Credentials;
import org.mendcast.engine.trust.Cryptography;
import org.mendcast.engine.trust.Doorkeeper;
import org.mendcast.engine.trust.Key;
import org.mendcast.engine.trust.Membership;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.Drops;
import org.mendcast.engine.wire.Fields;
import org.mendcast.engine.wire.MalformedException;
import org.mendcast.engine.wire.RecentMap;
import org.mendcast.engine.wire.Route;

/** Calls members and answers their calls, until there is a session. */
final class Handshakes {
    /*
     * A lost datagram costs no new key exchange: the caller sends the same Noise message under a new attempt
     * number, and the responder repeats its stored answer once for each new number. A replay has no new number
     * and gets nothing. One that is so old that it has been forgotten gets an answer that is no longer than itself,
     * that only the true caller could read, and whose session is dropped when no datagram confirms it. That does
     * without timestamps, which a box with no battery for its clock could not keep rising.
     *
     * A call to a member behind NAT goes both to its address, which opens the caller's router, and through a relay.
     * The first answer goes straight to the address that the call names, which opens the other router: the link is
     * direct from its first datagram, and the relay carries one. If that fails, later attempts are answered by relay.
     */

    static final int PER_SECOND = 50;
    static final int PER_SITE_PER_SECOND = 10;
    private static final int BURST = 50;
    private static final int MAX_CALLS = 64;
    private static final int MAX_ANSWERS = 512;
    private static final int MAX_REMEMBERED = 2048;
    private static final int MAX_SITES = 256;
    private static final long ANSWER_LIFE_NANOS = SECONDS.toNanos(10);
    private static final long[] ATTEMPT_GAPS_MILLIS = {250, 250, 250, 350, 500, 700, 1000};
    private static final long LAST_WAIT_NANOS = SECONDS.toNanos(2);

    /** What handshakes need of the transport. */
    interface Owner {
        @Nullable
        Link link(PeerId peer);

        List<Link> relays(PeerId peer);

        void onSession(Session session, Route route, long nowNanos);
    }

    private static final class Call {
        final int index;
        final int epoch;
        final Cryptography.Handshake handshake;
        final byte[] noise;
        final Set<PeerId> uselessRelays = new HashSet<>();
        Callee callee;
        int rounds;
        int attempt;
        long nextNanos;

        Call(Callee callee, int index, int epoch, Cryptography.Handshake handshake, byte[] noise) {
            this.callee = callee;
            this.index = index;
            this.epoch = epoch;
            this.handshake = handshake;
            this.noise = noise;
        }
    }

    private static final class Answer {
        final PeerId caller;
        final byte[] datagram;
        final @Nullable Session session;
        final long expiresNanos;
        final BitSet attempts = new BitSet();
        boolean unprompted;

        @Nullable
        Address shortcut;

        Answer(PeerId caller, byte[] datagram, @Nullable Session session, long nowNanos) {
            this.caller = caller;
            this.datagram = datagram;
            this.session = session;
            this.expiresNanos = nowNanos + ANSWER_LIFE_NANOS;
        }
    }

    private final Doorkeeper doorkeeper;
    private final Membership membership;
    private final HandshakeFormat format;
    private final Owner owner;
    private final TransportListener listener;
    private final Sender sender;
    private final SessionTable sessions;
    private final Drops drops;
    private final Map<PeerId, Call> calls = new LinkedHashMap<>();

    // Both by the first bytes of the caller's ephemeral key.
    private final Map<Long, Answer> answers = new LinkedHashMap<>();
    private final RecentMap<Long, Boolean> answered;

    private final RecentMap<Long, TokenBucket> siteRates;
    private @Nullable TokenBucket rate;

    Handshakes(
            Doorkeeper doorkeeper,
            Owner owner,
            TransportListener listener,
            Sender sender,
            SessionTable sessions,
            Drops drops) {
        this.doorkeeper = doorkeeper;
        this.membership = doorkeeper.membership();
        this.format = new HandshakeFormat(membership);
        this.owner = owner;
        this.listener = listener;
        this.sender = sender;
        this.sessions = sessions;
        this.drops = drops;
        this.answered = new RecentMap<>(MAX_REMEMBERED, () -> drops.count(Drops.Cause.HISTORY_FULL));
        this.siteRates = new RecentMap<>(MAX_SITES, () -> drops.count(Drops.Cause.HISTORY_FULL));
    }

    boolean isCalling(PeerId peer) {
        return calls.containsKey(peer);
    }

    /** Starts a call, or tries one that is under way again at once with what is now known. */
    void call(Callee callee, long nowNanos) {
        PeerId peer = callee.key().id();
        Call call = calls.get(peer);
        if (call == null) {
            if (calls.size() >= MAX_CALLS) {
                drops.count(Drops.Cause.HANDSHAKES_FULL);
                return;
            }
            call = newCall(callee, epochFor(peer));
            calls.put(peer, call);
        }
        call.callee = callee;
        attempt(peer, call, nowNanos);
    }

    private Call newCall(Callee callee, int epoch) {
        byte[] introduction = doorkeeper.introduction();
        if (callee.answerAt() != null) {
            ByteBuffer longer = ByteBuffer.allocate(Datagrams.MAX_BYTES).put(introduction);
            callee.answerAt().write(longer);
            introduction = Fields.written(longer);
        }
        // No answer is longer than its call, so the call is padded to the answer's length.
        int paddedBytes = doorkeeper.replyBytes(callee.depth())
                + HandshakeFormat.MIN_RESPONSE_BYTES
                - HandshakeFormat.MIN_INITIATION_BYTES;
        ByteBuffer payload =
                ByteBuffer.allocate(HandshakeFormat.EPOCH_BYTES + Math.max(introduction.length, paddedBytes));
        payload.putInt(epoch).put(introduction);
        var handshake = membership.crypto().initiate(membership.linkKeys(), callee.key(), format.prologue());
        return new Call(callee, sessions.reserve(), epoch, handshake, handshake.write(payload.array()));
    }

    private void attempt(PeerId peer, Call call, long nowNanos) {
        List<Route> routes = new ArrayList<>(call.callee.addresses());
        if (!call.callee.open() || call.rounds > 0 || routes.isEmpty()) {
            owner.relays(peer).stream()
                    .filter(relay -> !call.uselessRelays.contains(relay.peer()))
                    .limit(call.rounds < 2 ? 1 : 2)
                    .forEach(routes::add);
        }
        for (Route route : routes) {
            byte[] datagram = format.initiation(call.index, call.attempt, call.noise, call.callee.key());
            call.attempt = Math.min(call.attempt + 1, 0xFF);
            sender.transmit(route, peer, datagram, datagram.length, nowNanos);
            sender.noteCalled(route, nowNanos);
        }
        long gapMillis = ATTEMPT_GAPS_MILLIS[Math.min(call.rounds++, ATTEMPT_GAPS_MILLIS.length - 1)];
        call.nextNanos =
                nowNanos + (call.rounds >= call.callee.attempts() ? LAST_WAIT_NANOS : MILLISECONDS.toNanos(gapMillis));
    }

    void onNoRoute(PeerId relay, PeerId peer) {
        Call call = calls.get(peer);
        if (call != null) {
            call.uselessRelays.add(relay);
        }
    }

    /** Keeps one epoch for all handshakes with a member that overlap each other or a link. */
    private int epochFor(PeerId peer) {
        Link link = owner.link(peer);
        if (link != null) {
            return link.session.epochs.local();
        }
        Call call = calls.get(peer);
        if (call != null) {
            return call.epoch;
        }
        for (Answer answer : answers.values()) {
            if (answer.session != null && answer.caller.equals(peer)) {
                return answer.session.epochs.local();
            }
        }
        return membership.crypto().random().nextInt();
    }

    void onInitiation(byte[] datagram, Route from, long nowNanos) {
        if (datagram.length < HandshakeFormat.MIN_INITIATION_BYTES || !format.isStampedForUs(datagram)) {
            drops.count(Drops.Cause.STRANGER);
            return;
        }
        long ephemeral = ByteBuffer.wrap(datagram).getLong(HandshakeFormat.INITIATION_HEADER_BYTES);
        int attempt = Byte.toUnsignedInt(datagram[HandshakeFormat.INITIATION_HEADER_BYTES - 1]);
        Answer answer = answers.get(ephemeral);
        if (answer == null ? answered.get(ephemeral) != null : answer.attempts.get(attempt)) {
            drops.count(Drops.Cause.REPLAY);
            return;
        }
        if (answer == null) {
            answer = mayAfford(from, nowNanos) ? answer(datagram, nowNanos) : null;
            if (answer == null) {
                return;
            }
            answer.unprompted = from instanceof Address address && !sender.hasCalled(address, nowNanos);
            answers.put(ephemeral, answer);
            answered.put(ephemeral, true);
        }
        Route route = from;
        Address shortcut = answer.shortcut;
        if (answer.attempts.isEmpty()
                && shortcut != null
                && from instanceof Link relay
                && shortcut.isUnicast()
                && (relay.isOverLoopback() || !shortcut.isLoopback())) {
            route = shortcut;
            sender.noteCalled(route, nowNanos);
        }
        answer.attempts.set(attempt);
        if (answer.datagram.length <= datagram.length) {
            sender.transmit(route, answer.caller, answer.datagram, answer.datagram.length, nowNanos);
        }
    }

    private boolean mayAfford(Route from, long nowNanos) {
        if (answers.size() >= MAX_ANSWERS) {
            drops.count(Drops.Cause.HANDSHAKES_FULL);
            return false;
        }
        long site = from instanceof Address address
                ? address.site()
                : ((Link) from).peer().bits();
        TokenBucket siteRate = siteRates.get(site);
        if (siteRate == null) {
            siteRate = new TokenBucket(PER_SITE_PER_SECOND, BURST / 2.0, nowNanos);
            siteRates.put(site, siteRate);
        }
        if (rate == null) {
            rate = new TokenBucket(PER_SECOND, BURST, nowNanos);
        }
        boolean affordable = siteRate.take(1, nowNanos) && rate.take(1, nowNanos);
        if (!affordable) {
            drops.count(Drops.Cause.HANDSHAKE_RATE);
        }
        return affordable;
    }

    private @Nullable Answer answer(byte[] initiation, long nowNanos) {
        var handshake = membership.crypto().respond(membership.linkKeys(), format.prologue());
        byte[] payload = handshake.read(HandshakeFormat.noise(initiation, HandshakeFormat.INITIATION_HEADER_BYTES));
        if (payload == null) {
            drops.count(Drops.Cause.STRANGER);
            return null;
        }
        ByteBuffer introduction = ByteBuffer.wrap(payload);
        int remoteEpoch = introduction.getInt();
        Key caller = handshake.remoteKey();
        Doorkeeper.Verdict verdict =
                caller.id().equals(membership.self()) ? null : doorkeeper.examine(caller, introduction);
        if (verdict == null) {
            drops.count(Drops.Cause.NOT_ADMITTED);
            return null;
        }
        boolean namesAddress = verdict.caller() != null
                && introduction.hasRemaining()
                && introduction.get(introduction.position()) != 0;
        Address shortcut = namesAddress ? Address.read(introduction) : null;
        var epochs = new Session.Epochs(epochFor(caller.id()), remoteEpoch);
        ByteBuffer reply = ByteBuffer.allocate(
                HandshakeFormat.EPOCH_BYTES + verdict.reply().remaining());
        byte[] noise = handshake.write(
                reply.putInt(epochs.local()).put(verdict.reply()).array());
        int remoteIndex = ByteBuffer.wrap(initiation).getInt(1);
        Credentials credentials = verdict.caller();
        Session session = null;
        if (credentials != null) {
            session = new Session(sessions.reserve(), remoteIndex, handshake.finish(), credentials, epochs, nowNanos);
            sessions.put(session);
        }
        byte[] datagram = format.response(session == null ? 0 : session.localIndex, remoteIndex, noise, caller);
        Answer answer = new Answer(caller.id(), datagram, session, nowNanos);
        answer.shortcut = shortcut;
        return answer;
    }

    /** The first datagram of a session that we answered has arrived. */
    void onConfirmed(Session session, Route from, long nowNanos) {
        for (Iterator<Answer> i = answers.values().iterator(); i.hasNext(); ) {
            Answer answer = i.next();
            if (session.equals(answer.session)) {
                i.remove();
                if (answer.unprompted && from instanceof Address address) {
                    listener.onCalledUnprompted(address, nowNanos);
                }
                // Our own call may still be answered, but need not be repeated.
                Call call = calls.get(answer.caller);
                if (call != null) {
                    call.rounds = Math.max(call.rounds, call.callee.attempts());
                    call.nextNanos = nowNanos + LAST_WAIT_NANOS;
                }
                break;
            }
        }
        sender.noteCalled(from, nowNanos);
        owner.onSession(session, from, nowNanos);
    }

    void onResponse(byte[] datagram, Route from, long nowNanos) {
        ByteBuffer header = ByteBuffer.wrap(datagram);
        Call call = datagram.length < HandshakeFormat.MIN_RESPONSE_BYTES ? null : callWithIndex(header.getInt(5));
        if (call == null || !format.isStampedForUs(datagram)) {
            drops.count(Drops.Cause.STRANGER);
            return;
        }
        PeerId peer = call.callee.key().id();
        calls.remove(peer);
        Session session = accept(call, datagram, nowNanos);
        if (session == null) {
            fail(peer, call, nowNanos);
        } else {
            sessions.put(session);
            owner.onSession(session, from, nowNanos);
        }
    }

    private @Nullable Session accept(Call call, byte[] response, long nowNanos) {
        byte[] payload = call.handshake.read(HandshakeFormat.noise(response, HandshakeFormat.RESPONSE_HEADER_BYTES));
        if (payload == null) {
            drops.count(Drops.Cause.STRANGER);
            return null;
        }
        try {
            ByteBuffer reply = ByteBuffer.wrap(payload);
            var epochs = new Session.Epochs(call.epoch, reply.getInt());
            Credentials peer = doorkeeper.onReply(call.callee.key(), reply);
            int remoteIndex = ByteBuffer.wrap(response).getInt(1);
            return peer == null
                    ? null
                    : new Session(call.index, remoteIndex, call.handshake.finish(), peer, epochs, nowNanos);
        } catch (BufferUnderflowException | MalformedException e) {
            drops.count(Drops.Cause.MALFORMED);
            return null;
        }
    }

    private @Nullable Call callWithIndex(int index) {
        return calls.values().stream()
                .filter(call -> call.index == index)
                .findFirst()
                .orElse(null);
    }

    private void fail(PeerId peer, Call call, long nowNanos) {
        sessions.release(call.index);
        if (owner.link(peer) == null) {
            listener.onCallFailed(peer, nowNanos);
        }
    }

    void onTimer(long nowNanos) {
        for (PeerId peer : List.copyOf(calls.keySet())) {
            Call call = calls.get(peer);
            if (call == null || nowNanos < call.nextNanos) {
                continue;
            }
            if (call.rounds < call.callee.attempts()) {
                attempt(peer, call, nowNanos);
            } else {
                calls.remove(peer);
                fail(peer, call, nowNanos);
            }
        }
        for (Iterator<Answer> i = answers.values().iterator(); i.hasNext(); ) {
            Answer answer = i.next();
            if (nowNanos >= answer.expiresNanos) {
                i.remove();
                if (answer.session != null) {
                    sessions.release(answer.session.localIndex);
                }
            }
        }
    }

    long deadlineNanos() {
        long deadline = answers.isEmpty()
                ? Transport.NEVER
                : answers.values().iterator().next().expiresNanos;
        for (Call call : calls.values()) {
            deadline = Math.min(deadline, call.nextNanos);
        }
        return deadline;
    }

    int pending() {
        return calls.size() + answers.size();
    }
}
