package org.mendcast.engine.sim;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.repair.Redundancy;
import org.mendcast.engine.repair.RepairSettings;
import org.mendcast.engine.sim.air.Broadcast;
import org.mendcast.engine.sim.air.Weather;
import org.mendcast.engine.sim.time.Agenda;

/**
 * Sets up and runs households that watch one broadcast. The same settings and seed give the same result, and the
 * broadcast and its damage do not depend on what the households run.
 *
 * <pre>{@code
 * Result result = Simulation.seeded(7).street(0, 0.01, 0.3).maxDelay(1).seconds(20).run();
 * }</pre>
 */
final class Simulation {
    private static final long GRACE_NANOS = 80_000_000;

    final long seed;
    final List<House> houses = new ArrayList<>();
    Broadcast broadcast = Broadcast.television(2_000_000);
    Internet internet = Internet.TYPICAL;
    Weather fade = Weather.CLEAR;
    RepairSettings settings = RepairSettings.DEFAULT;
    Redundancy redundancy = Redundancy.ADAPTIVE;
    double seconds = 10;
    double settleSeconds = 3;
    double chunkSeconds = 0.02;
    double timerGrainSeconds = 0.0002;
    double unansweredShare;
    int linksEach = 8;
    double probeSeconds = Double.POSITIVE_INFINITY;
    Runnable probe = () -> {};
    private boolean booster;

    private Simulation(long seed) {
        this.seed = seed;
    }

    static Simulation seeded(long seed) {
        return new Simulation(seed);
    }

    /** Television at 2 Mbit/s by default. */
    Simulation broadcast(Broadcast broadcast) {
        this.broadcast = broadcast;
        return this;
    }

    Simulation internet(Internet internet) {
        this.internet = internet;
        return this;
    }

    Simulation house(House house) {
        houses.add(house);
        return this;
    }

    /** Adds houses; the function is given numbers from 0. */
    Simulation houses(int count, IntFunction<House> house) {
        for (int number = 0; number < count; number++) {
            house(house.apply(number));
        }
        return this;
    }

    /** Adds a house for each share of packets lost. */
    Simulation street(double... losses) {
        return houses(losses.length, number -> House.losing(losses[number]));
    }

    /** Weather that takes the very same packets from every house {@link House#inFade in the fade}. */
    Simulation fade(Weather fade) {
        this.fade = fade;
        return this;
    }

    Simulation settings(RepairSettings settings) {
        this.settings = settings;
        return this;
    }

    Simulation redundancy(Redundancy redundancy) {
        this.redundancy = redundancy;
        return this;
    }

    Simulation maxDelay(double seconds) {
        return settings(new RepairSettings(Duration.ofNanos(Agenda.nanos(seconds)), settings.outageLimit()));
    }

    /** How much of the broadcast is judged, 10 s by default. The run is longer by the settling and the delay. */
    Simulation seconds(double seconds) {
        this.seconds = seconds;
        return this;
    }

    /** How long after it joins a house is first judged, 3 s by default. */
    Simulation settle(double seconds) {
        settleSeconds = seconds;
        return this;
    }

    /** How often tuners hand over what they have, 20 ms by default. */
    Simulation chunks(double seconds) {
        chunkSeconds = seconds;
        return this;
    }

    /** The shortest wait that a household's timer keeps, 0.2 ms by default. A coarse one makes long runs quick. */
    Simulation timerGrain(double seconds) {
        timerGrainSeconds = seconds;
        return this;
    }

    /** How many links each house seeks, to others at random, 8 by default. It accepts half as many again. */
    Simulation links(int each) {
        linksEach = each;
        return this;
    }

    /** Each request, with this chance, goes the way of one sent to a peer that has left: nothing comes back. */
    Simulation unanswered(double share) {
        unansweredShare = share;
        return this;
    }

    /** Calls back at this interval of virtual time, while all households are alive in memory. */
    Simulation probeEvery(double seconds, Runnable probe) {
        probeSeconds = seconds;
        this.probe = probe;
        return this;
    }

    /** Runs BooSTER in every house instead of Mendcast. */
    Simulation booster() {
        booster = true;
        return this;
    }

    Result run() {
        return new Town(this).run();
    }

    long judgedEndNanos() {
        return Agenda.nanos(settleSeconds + seconds);
    }

    /** How long after reaching the tuner a packet is still in time. */
    long dueNanos() {
        return settings.maxDelay().toNanos() + Agenda.nanos(chunkSeconds) + GRACE_NANOS;
    }

    Receiver receiver(House plan, Links links, Receiver.Viewer viewer, long receiverSeed) {
        return booster
                ? new BoosterReceiver(links, settings.maxDelay().toNanos(), viewer, receiverSeed)
                : new MendcastReceiver(plan, this, links, viewer, receiverSeed);
    }
}
