package org.mendcast.engine.repair;

import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.repair.wire.Envelope;
import org.mendcast.engine.repair.wire.MalformedMessageException;
import org.mendcast.engine.repair.wire.Message;

/** A channel's dealings with other members: it hands each message to its part, and runs the parts in order. */
final class Exchange {
    /** Beacons and subscriptions change slowly. */
    private static final long UPKEEP_INTERVAL_NANOS = Spans.nanos(50);

    final Surveyor surveyor;

    private final Context context;
    private final BroadcastClock clock;
    private final Intake intake;
    private final Partners partners;
    private final Marks marks;
    private final Voice voice;
    private final Beacons beacons;
    private final DigestExchange digests;
    private final Fetches fetches;
    private final FetchPlanner fetchPlanner;
    private final SurveyResponder surveyResponder;
    private final FetchResponder fetchResponder;
    private long upkeepNanos;

    Exchange(Context context, Workbench bench, Intake intake, Partners partners) {
        this.context = context;
        this.intake = intake;
        this.partners = partners;
        clock = bench.clock;
        Timeline timeline = bench.timeline;
        marks = new Marks(timeline, bench.repeats);
        voice = new Voice(context, clock, bench.holdings);
        beacons = new Beacons(context, partners, marks, intake, voice);
        digests = new DigestExchange(context, clock, timeline, partners, voice);
        SketchMerger sketches = new SketchMerger(clock, timeline, bench.mender);
        surveyor = new Surveyor(context, clock, timeline, partners, digests, sketches, voice);
        fetches = new Fetches(context, timeline, voice);
        fetchPlanner = new FetchPlanner(context, timeline, bench.padding, partners, fetches);
        surveyResponder = new SurveyResponder(context, clock, timeline, voice);
        fetchResponder = new FetchResponder(timeline, voice);
    }

    boolean speaksFor(ServiceKey service) {
        return service.equals(voice.service);
    }

    boolean isOpen() {
        return voice.service != null;
    }

    void open(ServiceKey service) {
        voice.service = service;
        upkeepNanos = context.nowNanos - UPKEEP_INTERVAL_NANOS;
    }

    /** Takes leave of all partners. */
    void close() {
        for (Partner partner : partners.all().toArray(new Partner[0])) {
            if (partner.told != null && partner.told.serving()) {
                voice.send(partner, new Message.Bye());
            }
            partners.remove(partner.peer.id);
        }
        fetches.close();
        voice.service = null;
    }

    void onLinkDown(PeerId id) {
        partners.remove(id);
    }

    void onFirstHand(Block block, boolean clean) {
        marks.onFirstHand(block);
        digests.onFirstHand(block, clean);
    }

    void onTimelineGrew(long nowNanos) {
        digests.publish(nowNanos);
        surveyResponder.answerReady(nowNanos);
    }

    void onMessage(Peer peer, Envelope envelope, ProgramMap program, long nowNanos) throws MalformedMessageException {
        Message message = envelope.message();
        if (message instanceof Message.Beacon beacon) {
            beacons.onBeacon(partners.of(peer), beacon);
        } else if (message instanceof Message.Bye) {
            partners.remove(peer.id);
            return;
        }
        Partner from = partners.find(peer.id);
        boolean isRequest = message instanceof Message.Survey || message instanceof Message.Fetch;
        if (from == null || (isRequest && !from.isEntitled(context.outageLimitNanos, nowNanos))) {
            context.count(Overflow.UNPROVEN_REQUESTS, isRequest ? 1 : 0);
            return;
        }
        from.onEnvelope(envelope, clock.ticksAt(nowNanos));
        if (message instanceof Message.Digests heard) {
            digests.onDigests(from, heard);
        } else if (message instanceof Message.Survey survey) {
            surveyResponder.onSurvey(from, survey, nowNanos);
        } else if (message instanceof Message.Sketch sketch) {
            surveyor.onSketch(from, sketch, program, nowNanos);
        } else if (message instanceof Message.Fetch fetch) {
            fetchResponder.onFetch(from, fetch);
        } else if (message instanceof Message.Packets packets) {
            fetches.onPackets(from, packets, nowNanos);
        }
    }

    /** Does what must come before blocks are judged. */
    void prepare(boolean watched, long nowNanos) {
        surveyor.expire(nowNanos);
        fetches.expire(nowNanos);
        partners.refresh(nowNanos);
        if (isOpen() && nowNanos - upkeepNanos >= UPKEEP_INTERVAL_NANOS) {
            upkeepNanos = nowNanos;
            digests.chooseSources(watched, nowNanos);
            beacons.sendDue(watched, nowNanos);
            if (watched) {
                fetchPlanner.probe(nowNanos);
            }
        }
    }

    void compareDigests() {
        digests.compare();
    }

    boolean awaitsDigest(Block block, long nowNanos) {
        return digests.isAwaited(block, nowNanos);
    }

    void ask(long nowNanos) {
        fetchPlanner.ask(intake.gatheringSinceTicks(), nowNanos);
        surveyor.ask(nowNanos);
    }

    void answerParked(long nowNanos) {
        surveyResponder.answerReady(nowNanos);
    }

    boolean hasParked() {
        return !surveyResponder.isIdle();
    }
}
