package org.mendcast.engine.sim;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import org.mendcast.engine.sim.air.Air;
import org.mendcast.engine.sim.air.Fate;
import org.mendcast.engine.sim.air.Reception;
import org.mendcast.engine.sim.time.Agenda;

/** One run of a {@link Simulation}: the transmitter, the households that come and go, and the links among them. */
final class Town {
    private static final long SCORING_NANOS = Agenda.nanos(4);
    private static final long LINK_TIMEOUT_NANOS = Agenda.nanos(10);
    private static final int LINK_SETUP_TRIPS = 4;

    private final Simulation simulation;
    private final Agenda agenda = new Agenda();
    private final Air air;
    private final Reception fade;
    private final SplittableRandom random;
    private final SplittableRandom linking;
    private final byte[] witnesses;
    private final List<Home> homes = new ArrayList<>();
    private final Result.Outcome[] outcomes;
    private final long longestLagNanos;

    Town(Simulation simulation) {
        this.simulation = simulation;
        random = new SplittableRandom(simulation.seed);
        longestLagNanos = Agenda.nanos(simulation.houses.stream()
                .mapToDouble(house -> house.lagSeconds)
                .filter(lag -> !Double.isNaN(lag))
                .reduce(0.1, Math::max));
        long scoredWithinNanos = 2 * Scorer.HINDSIGHT_NANOS + Scorer.OVERDUE_NANOS + SCORING_NANOS;
        air = new Air(
                simulation.broadcast, longestLagNanos + simulation.dueNanos() + scoredWithinNanos, random.nextLong());
        fade = new Reception(simulation.fade, random.nextLong());
        linking = random.split();
        witnesses = new byte[air.capacity()];
        outcomes = new Result.Outcome[simulation.houses.size()];
    }

    Result run() {
        long endNanos = simulation.judgedEndNanos() + longestLagNanos + simulation.dueNanos() + Agenda.nanos(0.3);
        for (int number = 0; number < outcomes.length; number++) {
            House plan = simulation.houses.get(number);
            SplittableRandom own = random.split();
            int house = number;
            agenda.at(Math.min(endNanos, Agenda.nanos(plan.joinSeconds)), () -> {
                Home home = join(plan, own);
                long leaveNanos = Math.min(endNanos, Agenda.nanos(plan.leaveSeconds));
                agenda.at(leaveNanos, () -> outcomes[house] = leave(home));
            });
        }
        agenda.every(Agenda.nanos(simulation.chunkSeconds), this::transmit);
        agenda.every(
                SCORING_NANOS,
                () -> homes.stream()
                        .filter(home -> home.plan.watches)
                        .forEach(home -> home.scorer.catchUp(agenda.nowNanos(), witnesses)));
        agenda.every(Agenda.nanos(simulation.probeSeconds), simulation.probe);
        agenda.runUntil(endNanos);
        return new Result(simulation.seed, Arrays.asList(outcomes));
    }

    private void transmit() {
        long first = air.count();
        air.transmitUntil(agenda.nowNanos());
        for (long index = first; index < air.count(); index++) {
            witnesses[air.slot(index)] = 0;
        }
        Fate[] faded = fade.receive(air, first);
        long neededUntilNanos = agenda.nowNanos() + simulation.dueNanos();
        for (Home home : homes) {
            home.receive(first, faded, Agenda.nanos(home.plan.leaveSeconds) >= neededUntilNanos ? witnesses : null);
        }
    }

    private Home join(House plan, SplittableRandom own) {
        Home home = new Home(plan, simulation, agenda, air, own);
        homes.add(home);
        seekLinksSoon(home);
        return home;
    }

    private void seekLinksSoon(Home home) {
        long setupNanos = Agenda.nanos(LINK_SETUP_TRIPS * simulation.internet.latencySeconds());
        agenda.at(agenda.nowNanos() + setupNanos, () -> seekLinks(home));
    }

    private void seekLinks(Home home) {
        if (!home.isRunning()) {
            return;
        }
        List<Home> candidates = new ArrayList<>();
        for (Home peer : homes) {
            if (peer == home || home.line.links.containsKey(peer.id())) {
                continue;
            }
            if (home.plan.central || peer.plan.central) {
                link(home, peer);
            } else if (!home.plan.apart && !peer.plan.apart) {
                candidates.add(peer);
            }
        }
        while (neighbours(home) < simulation.linksEach && !candidates.isEmpty()) {
            Home peer = candidates.remove(linking.nextInt(candidates.size()));
            if (neighbours(peer) < simulation.linksEach * 3 / 2) {
                link(home, peer);
            }
        }
    }

    private static long neighbours(Home home) {
        return home.line.links.values().stream()
                .filter(peer -> !peer.plan.central)
                .count();
    }

    private static void link(Home one, Home other) {
        one.linkTo(other);
        other.linkTo(one);
    }

    private Result.Outcome leave(Home home) {
        home.stop();
        homes.remove(home);
        for (Home peer : home.line.links.values()) {
            agenda.at(agenda.nowNanos() + LINK_TIMEOUT_NANOS, () -> {
                peer.unlinkFrom(home);
                seekLinksSoon(peer);
            });
        }
        home.line.links.clear();
        Traffic traffic = home.line.traffic;
        Score score = home.plan.watches ? home.scorer.finish(witnesses, traffic) : new Score();
        return home.receiver() instanceof MendcastReceiver engine
                ? new Result.Outcome(
                        home.id(),
                        score,
                        traffic,
                        Optional.of(engine.channel().report()),
                        engine.household().peers(),
                        engine.overflows())
                : new Result.Outcome(home.id(), score, traffic, Optional.empty(), List.of(), Map.of());
    }
}
