package org.mendcast.engine.repair;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.repair.wire.Envelope;
import org.mendcast.engine.repair.wire.MalformedMessageException;

/** One service on its way from the household's aerials to an output. It outlives its aerials. */
public final class Channel {
    private static final long IDLE_TICK_NANOS = Spans.nanos(90);

    /** A pass this late means that the whole process stood still, and that packets and answers are queued up. */
    private static final long STALL_NANOS = Spans.nanos(140);

    private static final long SILENCE_NOTICED_NANOS = Spans.nanos(100);

    /** Room for the aerial's next packets to be timed a little early. */
    private static final long SILENCE_MARGIN_TICKS = Spans.ticks(40);

    /** After a fault, repair is bypassed this long, and twice as long each time that it soon fails again. */
    private static final long SHORTEST_BYPASS_NANOS = Spans.nanos(1_000);

    private static final long LONGEST_BYPASS_NANOS = Spans.nanos(64_000);

    Exchange exchange;

    private final Context context;
    private final Consumer<Channel> onClose;
    private final Workbench bench;
    private final Partners partners;
    private final Intake intake;
    private final Outlet outlet;
    private Releaser releaser;
    private long bypassNanos;
    private long faultNanos;
    private @Nullable ProgramMap program;
    private boolean watched = true;
    private boolean shared = true;
    private boolean closed;
    private long workedNanos;
    private boolean skippedPass;

    /** While blocks come in they set the pace, since waking a second thread costs more than the work does. */
    private boolean drivenByAerial;

    Channel(Context context, ChannelOutput output, Consumer<Channel> onClose) {
        this.context = context;
        this.onClose = onClose;
        bench = new Workbench(context);
        partners = new Partners(context);
        intake = new Intake(context, bench, new Arrivals());
        exchange = new Exchange(context, bench, intake, partners);
        outlet = new Outlet(context, output, partners);
        releaser = new Releaser(context, bench, intake, partners, exchange, outlet);
    }

    /** @param programNumber -1 for the stream's first program */
    public Aerial addAerial(int programNumber) {
        return intake.add(programNumber);
    }

    /** A channel that nobody watches only serves other members. */
    public void setWatched(boolean watched) {
        this.watched = watched;
    }

    /** A stream that the device built itself matches nobody else's, and is not shared. */
    public void setShared(boolean shared) {
        this.shared = shared;
    }

    /** Has blocks that still have holes leave this much before their deadline, for a later stage to mend. */
    public void reserveDelay(long nanos) {
        releaser.reservedNanos = nanos;
    }

    public Optional<ServiceKey> service() {
        return Optional.ofNullable(program).map(map -> new ServiceKey(map.transportStreamId(), map.programNumber()));
    }

    /** Whether the first aerial has lost packets lately, or is silent. */
    public boolean isDamaged(long nowNanos) {
        return program != null && intake.isDamaged(nowNanos);
    }

    public ChannelReport report() {
        return outlet.report(
                partners.helpers().stream().map(helper -> helper.peer.id).toList());
    }

    /** Tells the partners. Blocks that still wait are dropped. */
    public void close() {
        if (!closed) {
            closed = true;
            onClose.accept(this);
            intake.closeAll();
            closeExchange();
        }
    }

    boolean isWatched() {
        return watched;
    }

    boolean maySpeak() {
        return shared && !intake.isBypassed();
    }

    void closeExchange() {
        try {
            exchange.close();
        } catch (RuntimeException | Error fault) {
            recover(fault, null);
        }
    }

    void onMessage(Peer from, Envelope envelope, long nowNanos) throws MalformedMessageException {
        try {
            if (program != null) {
                exchange.onMessage(from, envelope, program, nowNanos);
            }
        } catch (RuntimeException | Error fault) {
            recover(fault, null);
        }
    }

    long nextTimerNanos(long nowNanos) {
        boolean busy = !bench.timeline.pending.isEmpty()
                || exchange.hasParked()
                || (watched && !partners.helpers().isEmpty());
        long intervalNanos =
                !busy ? IDLE_TICK_NANOS : drivenByAerial ? context.longestTickNanos() : context.tickNanos();
        return nowNanos + Spans.clamp(workedNanos + intervalNanos - nowNanos, 0, IDLE_TICK_NANOS);
    }

    void work(long nowNanos) {
        if (intake.isBypassed() && nowNanos - faultNanos >= bypassNanos) {
            intake.setBypassed(false);
        }
        try {
            pass(nowNanos);
        } catch (RuntimeException | Error fault) {
            recover(fault, null);
        }
    }

    /**
     * Whatever made repair throw is likely still in its state, and would make it throw on every pass while blocks pile
     * up. So the waiting blocks leave as they are, and that state is thrown away.
     *
     * @param own the first aerial's block that repair was just taking
     */
    private void recover(Throwable fault, @Nullable Block own) {
        if (!intake.isBypassed()) {
            boolean relapse = bypassNanos > 0 && context.nowNanos - faultNanos < bypassNanos + LONGEST_BYPASS_NANOS;
            bypassNanos = relapse ? Math.min(2 * bypassNanos, LONGEST_BYPASS_NANOS) : SHORTEST_BYPASS_NANOS;
            faultNanos = context.nowNanos;
        }
        List<Block> waiting = new ArrayList<>(bench.timeline.pending);
        if (own != null && !waiting.contains(own)) {
            waiting.add(own);
        }
        Exchange former = exchange;
        long reservedNanos = releaser.reservedNanos;
        bench.reset();
        intake.setBypassed(true);
        exchange = new Exchange(context, bench, intake, partners);
        releaser = new Releaser(context, bench, intake, partners, exchange, outlet);
        releaser.reservedNanos = reservedNanos;
        waiting.forEach(block -> attempt(() -> bypass(block), fault));
        attempt(former::close, fault);
        partners.clear();
        context.faultListener.accept(fault);
    }

    private static void attempt(Runnable step, Throwable cause) {
        try {
            step.run();
        } catch (RuntimeException | Error further) {
            if (!further.equals(cause) && cause.getSuppressed().length == 0) {
                cause.addSuppressed(further);
            }
        }
    }

    /** Another aerial may have run ahead, and its copy of the block have left already. */
    private void bypass(Block block) {
        if (!block.isEmpty() && block.endTicks > outlet.deliveredTicks()) {
            outlet.deliver(block, context.nowNanos);
            bench.timeline.addReleased(block);
        }
    }

    private void pass(long nowNanos) {
        boolean stalled = nowNanos - workedNanos > STALL_NANOS && isHelped() && !skippedPass;
        workedNanos = nowNanos;
        drivenByAerial = false;
        skippedPass = stalled;
        if (stalled) {
            return;
        }
        intake.flushOld(nowNanos);
        bench.timeline.aerialIsLive = intake.silenceNanos(nowNanos) < SILENCE_NOTICED_NANOS;
        exchange.prepare(watched, nowNanos);
        if (isHelped()) {
            holdSilenceOpen(nowNanos);

            bench.inspector.inspect();
            exchange.compareDigests();
            releaser.settleRipe(nowNanos);
        }
        bench.inspector.inspect();
        releaser.releaseDue(watched, nowNanos);
        if (isHelped()) {
            exchange.ask(nowNanos);
        }
        exchange.answerParked(nowNanos);
    }

    private boolean isHelped() {
        return watched && !partners.helpers().isEmpty();
    }

    /** While no aerial delivers, empty blocks stand for the time that passes, up to the outage limit. */
    private void holdSilenceOpen(long nowNanos) {
        long silenceNanos = intake.silenceNanos(nowNanos);
        if (program == null
                || silenceNanos < SILENCE_NOTICED_NANOS
                || silenceNanos > context.outageLimitNanos
                || intake.gatheringSinceTicks() != Long.MAX_VALUE) {
            return;
        }
        long untilTicks = bench.clock.ticksAt(nowNanos) - SILENCE_MARGIN_TICKS;
        long fromTicks = Math.max(bench.timeline.endTicks(), bench.clock.ticksAt(nowNanos - context.maxDelayNanos));
        bench.timeline.holdOpen(fromTicks, untilTicks, program);
    }

    private final class Arrivals implements Intake.Listener {
        @Override
        public void onProgram(ProgramMap map) {
            if (program == null) {
                outlet.announce(map);
            }
            program = map;
        }

        @Override
        public void onFirstHand(Block block, boolean clean) {
            exchange.onFirstHand(block, clean);
        }

        @Override
        public void onTimelineGrew() {
            if (closed) {
                return;
            }
            exchange.onTimelineGrew(context.nowNanos);
            if (context.nowNanos - workedNanos >= context.shortestTickNanos()) {
                pass(context.nowNanos);
            } else if (!isHelped()) {
                bench.inspector.inspect();
                releaser.releaseDue(watched, context.nowNanos);
            }
            drivenByAerial = true;
        }

        @Override
        public void onBypass(Block block) {
            bypass(block);
        }

        @Override
        public void onFault(Throwable fault, @Nullable Block own) {
            recover(fault, own);
        }
    }
}
