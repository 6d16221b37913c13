package org.mendcast.engine.sim.membership;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.group.GroupSettings;
import org.mendcast.engine.group.Viewing;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.sim.time.Agenda;
import org.mendcast.engine.trust.InvitationCode;
import org.mendcast.engine.wire.Address;

/**
 * A group of any size that grows by invitation and then lives an evening: people switch on and off and change channel.
 * There is one transmitter for each thousand households, all carrying the same services, whose audiences follow
 * Zipf's law. No packets are repaired; only membership runs.
 */
public final class Region {
    private static final double OPEN_SHARE = 0.3;
    private static final double SYMMETRIC_SHARE = 0.1;
    private static final double WATCHING_SHARE = 0.6;
    private static final double CHANGE_SECONDS = 900;
    private static final int HOUSEHOLDS_PER_HUB = 200;
    private static final double DAMAGED_SHARE = 0.3;
    private static final int HOUSEHOLDS_PER_TRANSMITTER = 1000;
    private static final int MULTIPLEXES = 6;
    private static final int SERVICES = 30;
    private static final int MAX_INVITERS = 100;
    private static final double JOINS_PER_SECOND = 100;
    private static final double POLL_SECONDS = 0.02;

    private final VirtualInternet internet;
    private final SplittableRandom random;
    private final int transmitters;
    private final List<Home> homes = new ArrayList<>();
    private final List<VirtualHousehold> hubs = new ArrayList<>();
    private final List<Inviter> inviters = new ArrayList<>();
    private final Map<PeerId, Home> byId = new HashMap<>();

    private Usage damagedUsage = new Usage(0, 0);

    /** What some households have sent, and for how long in all. */
    public record Usage(long bytes, double seconds) {}

    private record Inviter(InvitationCode code, Address address) {}

    private static final class Home {
        final VirtualHousehold household;
        final int transmitter;
        final boolean damaged;

        @Nullable
        Viewing viewing;

        long countedNanos;
        long countedBytes;

        Home(VirtualHousehold household, int transmitter, boolean damaged) {
            this.household = household;
            this.transmitter = transmitter;
            this.damaged = damaged;
        }
    }

    /**
     * How long a newcomer waited, from its first datagram with an invitation; infinite if it was in vain.
     *
     * @param helpersSeconds until it had two links to members on its transmitter, who have its service or can lend it
     * @param viewerSeconds until it had one to a member who watches its service; NaN if nobody else does
     */
    public record Wait(double helpersSeconds, double viewerSeconds) {}

    /** A group too small to need hubs gets none, whatever their form. */
    public Region(VirtualInternet internet, int households, GroupSettings.Hub hubForm) {
        this.internet = internet;
        random = internet.random.split();
        transmitters = Math.max(1, households / HOUSEHOLDS_PER_TRANSMITTER);
        VirtualHousehold owner = new VirtualHousehold(internet, Router.Kind.OPEN, false).found();
        addInviter(owner);
        live(settle(owner));
        int hubCount =
                hubForm == GroupSettings.Hub.OFF || households < 50 ? 0 : Math.max(2, households / HOUSEHOLDS_PER_HUB);
        for (int i = 0; i < hubCount; i++) {
            hubs.add(join(new VirtualHousehold(internet, Router.Kind.OPEN, false).asHub(hubForm), inviters.get(0)));
            internet.run(1);
        }
        while (homes.size() + hubCount < households) {
            Router.Kind kind = anyRouter();
            boolean invites = kind == Router.Kind.OPEN && inviters.size() < MAX_INVITERS;
            VirtualHousehold household =
                    join(new VirtualHousehold(internet, kind, false), invites ? inviters.get(0) : anyInviter());
            live(settle(household));
            if (invites) {
                internet.agenda.at(internet.nowNanos() + Agenda.nanos(5), () -> addInviter(household));
            }
            internet.run(Math.max(1 / JOINS_PER_SECOND, 1.0 / homes.size()));
        }
    }

    /** The households that are running, hubs aside. */
    public List<VirtualHousehold> members() {
        return homes.stream()
                .map(home -> home.household)
                .filter(VirtualHousehold::isRunning)
                .toList();
    }

    public List<VirtualHousehold> hubs() {
        return hubs.stream().filter(VirtualHousehold::isRunning).toList();
    }

    /** Of the viewers whose service anyone else is watching, the share that is linked to such a member. */
    public double shareLinkedToViewers() {
        Map<ServiceKey, Integer> audiences = new HashMap<>();
        List<Home> viewers = homes.stream()
                .filter(home -> home.viewing != null && home.household.isRunning())
                .toList();
        viewers.forEach(home -> audiences.merge(requireNonNull(home.viewing).service(), 1, Integer::sum));
        return viewers.stream()
                .filter(home ->
                        audiences.getOrDefault(requireNonNull(home.viewing).service(), 0) > 1)
                .mapToInt(home -> neighbours(home).anyMatch(other -> watchTheSame(home, other)) ? 1 : 0)
                .average()
                .orElse(Double.NaN);
    }

    /** Of all households while they watched with damaged reception, since the start. */
    public Usage damagedUsage() {
        homes.forEach(this::count);
        return damagedUsage;
    }

    private void count(Home home) {
        if (home.damaged && home.viewing != null) {
            damagedUsage = new Usage(
                    damagedUsage.bytes() + home.household.bytesUp() - home.countedBytes,
                    damagedUsage.seconds() + (internet.nowNanos() - home.countedNanos) / 1e9);
        }
        home.countedBytes = home.household.bytesUp();
        home.countedNanos = internet.nowNanos();
    }

    /** The mean number of links from a viewer with damaged reception to other viewers of its service. */
    public double viewersLinkedToDamaged() {
        return homes.stream()
                .filter(home -> home.damaged && home.viewing != null && home.household.isRunning())
                .mapToLong(home -> neighbours(home)
                        .filter(other -> watchTheSame(home, other))
                        .count())
                .average()
                .orElse(Double.NaN);
    }

    /** Lets newcomers join with a channel on, a few at a time, and leave again after {@code patienceSeconds}. */
    public List<Wait> admitNewcomers(int count, double patienceSeconds) {
        List<Wait> waits = new ArrayList<>();
        int together = Math.max(1, Math.min(count, homes.size() / 50));
        for (int i = 0; i < count; i++) {
            Home home = settle(join(new VirtualHousehold(internet, anyRouter(), false), anyInviter()));
            watch(home, true);
            observe(
                    home,
                    internet.nowNanos(),
                    patienceSeconds,
                    new Wait(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY),
                    waits);
            internet.run((patienceSeconds + 1) / together);
        }
        internet.run(patienceSeconds + 1);
        return waits;
    }

    private void observe(Home home, long startNanos, double patienceSeconds, Wait sofar, List<Wait> waits) {
        double seconds = (internet.nowNanos() - startNanos) / 1e9;
        boolean helped = neighbours(home)
                        .filter(other -> other.transmitter == home.transmitter)
                        .count()
                >= 2;
        boolean joined = neighbours(home).anyMatch(other -> watchTheSame(home, other));
        Wait wait = new Wait(
                helped ? Math.min(seconds, sofar.helpersSeconds()) : sofar.helpersSeconds(),
                joined ? Math.min(seconds, sofar.viewerSeconds()) : sofar.viewerSeconds());
        if (seconds < patienceSeconds) {
            internet.agenda.at(
                    internet.nowNanos() + Agenda.nanos(POLL_SECONDS),
                    () -> observe(home, startNanos, patienceSeconds, wait, waits));
            return;
        }
        home.household.act(node -> node.leave(internet.nowNanos()));
        home.household.kill();
        homes.remove(home);
        boolean alone = homes.stream().noneMatch(other -> other.household.isRunning() && watchTheSame(home, other));
        waits.add(alone ? new Wait(wait.helpersSeconds(), Double.NaN) : wait);
    }

    private Stream<Home> neighbours(Home home) {
        return home.household.linked().stream().flatMap(peer -> Stream.ofNullable(byId.get(peer)));
    }

    private static boolean watchTheSame(Home one, Home other) {
        return one.viewing != null
                && other.viewing != null
                && one.viewing.service().equals(other.viewing.service());
    }

    private void addInviter(VirtualHousehold household) {
        if (household.node().membership().credentials() != null) {
            inviters.add(new Inviter(household.invite(Duration.ofDays(7), 0, true), household.address()));
        }
    }

    private Inviter anyInviter() {
        return inviters.get(random.nextInt(inviters.size()));
    }

    private Router.Kind anyRouter() {
        double draw = random.nextDouble();
        if (draw < OPEN_SHARE) {
            return Router.Kind.OPEN;
        }
        return draw < OPEN_SHARE + SYMMETRIC_SHARE ? Router.Kind.SYMMETRIC : Router.Kind.RESTRICTED;
    }

    private static VirtualHousehold join(VirtualHousehold household, Inviter inviter) {
        return household.join(inviter.code(), inviter.address());
    }

    private Home settle(VirtualHousehold household) {
        Home home = new Home(household, random.nextInt(transmitters), random.nextDouble() < DAMAGED_SHARE);
        homes.add(home);
        byId.put(household.id(), home);
        return home;
    }

    private void live(Home home) {
        if (home.household.isRunning()) {
            watch(home, random.nextDouble() < WATCHING_SHARE);
            internet.agenda.at(
                    internet.nowNanos() + Agenda.nanos(random.nextExponential() * CHANGE_SECONDS), () -> live(home));
        }
    }

    private void watch(Home home, boolean switchedOn) {
        int rank = (int) Math.pow(SERVICES + 1, random.nextDouble()) - 1;
        int firstMultiplex = 1 + home.transmitter * MULTIPLEXES;
        ServiceKey service = new ServiceKey(firstMultiplex + rank % MULTIPLEXES, 1 + rank);
        Viewing viewing = switchedOn ? new Viewing(service, "Service " + rank, home.damaged) : null;
        count(home);
        home.viewing = viewing;
        List<Integer> multiplexes = IntStream.range(firstMultiplex, firstMultiplex + MULTIPLEXES)
                .boxed()
                .toList();
        report(home, viewing, multiplexes);
    }

    private void report(Home home, @Nullable Viewing viewing, List<Integer> multiplexes) {
        if (Objects.equals(home.viewing, viewing) && home.household.isRunning()) {
            List<Viewing> watched = Stream.ofNullable(viewing).toList();
            home.household.act(node -> node.setReception(watched, multiplexes, internet.nowNanos()));
            if (viewing != null && viewing.damaged()) {
                internet.agenda.at(internet.nowNanos() + Agenda.nanos(60), () -> report(home, viewing, multiplexes));
            }
        }
    }
}
