package org.mendcast.engine.sim;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.sim.air.Air;
import org.mendcast.engine.sim.air.Fate;
import org.mendcast.engine.sim.air.Reception;
import org.mendcast.engine.sim.air.Weather;
import org.mendcast.engine.sim.time.Agenda;
import org.mendcast.engine.ts.TsPacket;

/** A {@link House} while the simulation runs: its tuners, its own clock and timer, and its receiver. */
final class Home {
    private static final long NEVER = Long.MAX_VALUE;
    private static final double USUAL_LAG_SECONDS = 0.1;

    final House plan;
    final Line line;
    final Scorer scorer;

    private final Agenda agenda;
    private final Air air;
    private final List<Tuner> tuners = new ArrayList<>();
    private final Receiver receiver;
    private final long clockOffsetNanos;
    private final long timerGrainNanos;
    private final byte[] garbled = new byte[TsPacket.SIZE];
    private long timerNanos = NEVER;
    private boolean running = true;

    private static final class Tuner {
        final Reception reception;
        final long lagNanos;
        boolean open;

        Tuner(Reception reception, long lagNanos) {
            this.reception = reception;
            this.lagNanos = lagNanos;
        }
    }

    Home(House plan, Simulation simulation, Agenda agenda, Air air, SplittableRandom random) {
        this.plan = plan;
        this.agenda = agenda;
        this.air = air;
        timerGrainNanos = Agenda.nanos(simulation.timerGrainSeconds);
        for (Weather weather : plan.aerials) {
            double usualLag = random.nextDouble(USUAL_LAG_SECONDS);
            double lag = tuners.isEmpty() && !Double.isNaN(plan.lagSeconds) ? plan.lagSeconds : usualLag;
            tuners.add(new Tuner(new Reception(weather, random.nextLong()), Agenda.nanos(lag)));
        }
        clockOffsetNanos = random.nextLong(1L << 50);
        line = new Line(new PeerId(random.nextLong()), plan, simulation, agenda, random.split());
        long lagNanos = tuners.isEmpty() ? 0 : tuners.get(0).lagNanos;
        long fromNanos = Agenda.nanos(plan.joinSeconds + simulation.settleSeconds);
        long toNanos = Math.min(
                simulation.judgedEndNanos(), Agenda.nanos(plan.leaveSeconds) - lagNanos - simulation.dueNanos());
        scorer = new Scorer(air, fromNanos, Math.max(fromNanos, toNanos), lagNanos, simulation.dueNanos());
        if (toNanos > fromNanos) {
            agenda.at(fromNanos + lagNanos, () -> line.setMetered(true));
            agenda.at(toNanos + lagNanos, () -> line.setMetered(false));
        }
        receiver = simulation.receiver(
                plan,
                line,
                plan.watches ? packets -> scorer.onPackets(packets, agenda.nowNanos()) : packets -> {},
                random.nextLong());
    }

    PeerId id() {
        return line.self();
    }

    Receiver receiver() {
        return receiver;
    }

    boolean isRunning() {
        return running;
    }

    void stop() {
        running = false;
    }

    /**
     * Receives the packets from {@code first} on, which reach the receiver when each tuner's lag has passed.
     *
     * @param witnesses counts, by the air's slot, the aerials that got a packet intact; null if this home leaves too
     *     soon to pass the packets on
     */
    void receive(long first, Fate[] fade, byte @Nullable [] witnesses) {
        for (int number = 0; number < tuners.size(); number++) {
            Tuner tuner = tuners.get(number);
            Fate[] fates = tuner.reception.receive(air, first);
            boolean connected = number > 0 || isConnected(agenda.nowNanos());
            for (int i = 0; i < fates.length; i++) {
                fates[i] = !connected ? Fate.DROPPED : plan.faded ? fates[i].orWorse(fade[i]) : fates[i];
                int slot = air.slot(first + i);
                if (witnesses != null && fates[i] == Fate.INTACT && witnesses[slot] < Byte.MAX_VALUE) {
                    witnesses[slot]++;
                }
            }
            if (number == 0) {
                scorer.onReception(first, fates);
            }
            int tunerNumber = number;
            agenda.at(agenda.nowNanos() + tuner.lagNanos, () -> deliver(tunerNumber, connected, first, fates));
        }
    }

    private boolean isConnected(long nanos) {
        return plan.resets.isEmpty() || plan.resets.stream().noneMatch(reset -> reset.contains(nanos));
    }

    private void deliver(int number, boolean connected, long first, Fate[] fates) {
        if (!running) {
            return;
        }
        Tuner tuner = tuners.get(number);
        if (connected && !tuner.open) {
            receiver.openTuner(number);
        } else if (!connected && tuner.open) {
            receiver.closeTuner(number);
        }
        tuner.open = connected;
        long now = clockNanos();
        for (int i = 0; i < fates.length; i++) {
            if (fates[i] == Fate.INTACT) {
                receiver.onPacket(number, air.bytes(), air.offset(first + i), now);
            } else if (fates[i] != Fate.DROPPED) {
                System.arraycopy(air.bytes(), air.offset(first + i), garbled, 0, TsPacket.SIZE);
                tuner.reception.garble(garbled, fates[i]);
                receiver.onPacket(number, garbled, 0, now);
            }
        }
        setTimer();
    }

    void linkTo(Home peer) {
        line.links.put(peer.id(), peer);
        if (running) {
            receiver.listener(Lane.PACKETS).onLinkUp(peer.id(), clockNanos());
            setTimer();
        }
    }

    void unlinkFrom(Home peer) {
        if (line.links.remove(peer.id()) != null && running) {
            receiver.listener(Lane.PACKETS).onLinkDown(peer.id(), clockNanos());
            setTimer();
        }
    }

    void onDatagram(PeerId from, Lane lane, byte[] message) {
        if (running && line.links.containsKey(from)) {
            line.countReceived(message);
            work(() -> receiver.listener(lane).onMessage(from, ByteBuffer.wrap(message), clockNanos()));
        }
    }

    private void work(Runnable step) {
        long startNanos = plan.processorNanos.getAsLong();
        step.run();
        setTimer();
        line.countWork(plan.processorNanos.getAsLong() - startNanos);
    }

    private long clockNanos() {
        return agenda.nowNanos() + clockOffsetNanos;
    }

    private void setTimer() {
        long waitNanos = receiver.nextTimerNanos(clockNanos()) - clockNanos();
        long dueNanos = agenda.nowNanos() + Math.max(timerGrainNanos, Math.min(waitNanos, Agenda.nanos(60)));
        if (dueNanos < timerNanos) {
            timerNanos = dueNanos;
            agenda.at(dueNanos, this::onTimer);
        }
    }

    private void onTimer() {
        if (running && timerNanos == agenda.nowNanos()) {
            timerNanos = NEVER;
            work(() -> receiver.onTimer(clockNanos()));
        }
    }
}
