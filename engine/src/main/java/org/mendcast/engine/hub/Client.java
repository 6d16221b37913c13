package org.mendcast.engine.hub;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.repair.wire.Envelope;
import org.mendcast.engine.repair.wire.Message.Beacon;
import org.mendcast.engine.repair.wire.Message.Bye;

/** A member's side: it reports to its hubs, and keeps a {@link Proxy} for each source that they offer. */
final class Client {
    private static final int MOST_HUBS = 4;
    private static final int MOST_PROXIES = 32;
    private static final int MOST_SERVICES = 64;
    private static final long HUB_LIFE_NANOS = SECONDS.toNanos(45);
    private static final long FIRST_REPORTS_NANOS = MILLISECONDS.toNanos(400);
    private static final long REPORT_NANOS = SECONDS.toNanos(5);

    /** The holdings from a quarter to two thirds of a second ago. */
    private static final int SLOTS_PAST_FIRST_REPAIR = 0b111_1000;

    private record Reported(Beacon beacon, long nanos, long intervalNanos) {}

    private final Switchboard board;
    private final Map<PeerId, Long> hubsHeardNanos = new LinkedHashMap<>();
    private final Map<ServiceKey, Reported> reported = new HashMap<>();
    private final List<Proxy> proxies = new ArrayList<>();
    private final Lately<ServiceKey, Boolean> troubles;
    private final Lately<PeerId, Boolean> departures;

    Client(Switchboard board) {
        this.board = board;
        troubles = new Lately<>(board, 6_000, MOST_SERVICES);
        departures = new Lately<>(board, 1_000, 2 * MOST_HUBS);
    }

    boolean isHub(PeerId peer) {
        return hubsHeardNanos.containsKey(peer);
    }

    boolean hasHubs() {
        return !hubsHeardNanos.isEmpty();
    }

    void onHello(PeerId hub) {
        if (!isHub(hub) && hubsHeardNanos.size() >= MOST_HUBS && !hub.equals(board.links.self())) {
            board.count(Limit.HUBS);
        } else if (hubsHeardNanos.put(hub, board.nowNanos) == null) {
            reported.clear();
            board.reintroduce(hub);
        }
    }

    void forget(PeerId hub) {
        if (hubsHeardNanos.remove(hub) != null) {
            proxies.forEach(proxy -> proxy.withdraw(hub));
            proxies.removeIf(Proxy::retireIfUnoffered);
            board.reintroduce(hub);
        }
    }

    /** A member that is now linked is asked directly. */
    void onLinkUp(PeerId peer) {
        proxies.removeIf(proxy -> proxy.source.equals(peer));
    }

    /** Any beacon of the household shows its reception, whoever it was meant for. */
    void onOwnMessage(Envelope envelope) {
        ServiceKey service = envelope.service();
        noteTrouble(envelope);
        if (envelope.message() instanceof Bye && reported.remove(service) != null) {
            proxies.removeIf(proxy -> proxy.service.equals(service));
            report(envelope);
        } else if (envelope.message() instanceof Beacon beacon) {
            Reported last = reported.get(service);
            if (last == null || board.nowNanos - last.nanos() >= waitNanos(last, beacon)) {
                if (reported.size() >= MOST_SERVICES) {
                    reported.clear();
                }
                long intervalNanos = last == null ? FIRST_REPORTS_NANOS : 2 * last.intervalNanos();
                reported.put(service, new Reported(beacon, board.nowNanos, Math.min(intervalNanos, REPORT_NANOS)));
                report(envelope);
            }
        }
    }

    /** Beacons tell of a fade too late for a hub to change its source in time, but holdings are on every message. */
    private void noteTrouble(Envelope envelope) {
        boolean settled = Integer.highestOneBit(envelope.holdings()) > SLOTS_PAST_FIRST_REPAIR;
        if (settled
                && Integer.bitCount(~envelope.holdings() & SLOTS_PAST_FIRST_REPAIR) >= 2
                && troubles.add(envelope.service(), true)) {
            for (PeerId hub : hubsHeardNanos.keySet()) {
                Proxy proxy = offeredBy(hub, envelope.service());
                // A hub knows that its cohort is in trouble.
                if (proxy == null || !hub.equals(proxy.cohortHub())) {
                    board.send(hub, Note.signal(Note.Kind.TROUBLE, envelope.service()));
                }
            }
        }
    }

    private static long waitNanos(Reported last, Beacon beacon) {
        boolean worse = (beacon.dark() && !last.beacon().dark())
                || beacon.gapsPer4096() > 2 * last.beacon().gapsPer4096() + Desk.GAPS_THAT_MATTER;
        return worse ? FIRST_REPORTS_NANOS : last.intervalNanos();
    }

    private void report(Envelope envelope) {
        Note report = Note.carrying(Note.Kind.REPORT, board.maxDelayNanos / 1_000_000, envelope);
        hubsHeardNanos.keySet().forEach(hub -> board.send(hub, report));
    }

    @Nullable
    Proxy proxy(PeerId source, ServiceKey service) {
        for (Proxy proxy : proxies) {
            if (proxy.source.equals(source) && proxy.service.equals(service)) {
                return proxy;
            }
        }
        return null;
    }

    /** A hub has one source for a service, so an offer replaces its earlier one. */
    void onOffer(PeerId hub, PeerId source, Envelope envelope, Beacon beacon, boolean usable) {
        Proxy offered = proxy(source, envelope.service());
        Proxy earlier = offeredBy(hub, envelope.service());
        boolean accepted = usable && beacon.serving();
        if (earlier != null && (earlier != offered || !accepted)) {
            earlier.withdraw(hub);
            proxies.removeIf(Proxy::retireIfUnoffered);
        }
        if (accepted && offered == null && proxies.size() >= MOST_PROXIES) {
            board.count(Limit.SERVICES);
        } else if (accepted && board.admit(source)) {
            if (offered == null) {
                offered = new Proxy(board, source, envelope.service());
                proxies.add(offered);
            }
            offered.onOffer(hub, envelope);
            board.tellHousehold(source, Switchboard.lastResort(envelope, beacon, false, true, false));
        }
    }

    void onGiven(PeerId hub, int sourceTag, Envelope envelope) {
        Proxy proxy = offeredBy(hub, envelope.service());
        if (proxy != null && Note.tag(proxy.source) == sourceTag) {
            proxy.onGiven(envelope);
        }
        // The hub pushes until it is told not to, and that word may have been lost.
        if ((proxy == null || !proxy.expects(hub)) && departures.add(hub, true)) {
            board.send(hub, Note.signal(Note.Kind.LEAVE, envelope.service()));
        }
    }

    /** A member is in one cohort for a service, or it would be sent everything twice. */
    void onCalledToCohort(PeerId hub, ServiceKey service, Note.Kind call) {
        Proxy proxy = offeredBy(hub, service);
        boolean engaged = proxies.stream()
                .anyMatch(other ->
                        other.service.equals(service) && other.cohortHub() != null && !hub.equals(other.cohortHub()));
        if (proxy == null || engaged) {
            board.send(hub, Note.signal(Note.Kind.LEAVE, service));
        } else {
            proxy.joinCohort(hub, call);
        }
    }

    private @Nullable Proxy offeredBy(PeerId hub, ServiceKey service) {
        for (Proxy proxy : proxies) {
            if (proxy.service.equals(service) && proxy.isOfferedBy(hub)) {
                return proxy;
            }
        }
        return null;
    }

    boolean isBusy() {
        for (Proxy proxy : proxies) {
            if (proxy.isBusy()) {
                return true;
            }
        }
        return false;
    }

    void onTimer() {
        proxies.forEach(Proxy::onTimer);
    }

    void upkeep() {
        proxies.removeIf(Proxy::retireIfUnoffered);
        for (PeerId hub : List.copyOf(hubsHeardNanos.keySet())) {
            if (board.nowNanos - hubsHeardNanos.getOrDefault(hub, 0L) > HUB_LIFE_NANOS) {
                forget(hub);
            }
        }
    }
}
