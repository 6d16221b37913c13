package org.mendcast.engine.frames;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.frames.Message.Offer;
import org.mendcast.engine.frames.Message.Probe;
import org.mendcast.engine.frames.Message.Samples;
import org.mendcast.engine.link.PeerId;

/**
 * Finds the members that could help one channel. A first probe gives only the service's name; a member that answers to
 * it is sent samples, and becomes a helper if it finds them. Probes slow down to one a minute while all is well.
 */
final class Scout {
    private static final long FIRST_INTERVAL_NANOS = 500_000_000;

    /** Often enough to keep a lent tuner, and to stay within any but the shortest outage limit. */
    private static final long DAMAGED_INTERVAL_NANOS = 4_000_000_000L;

    private static final long CALM_INTERVAL_NANOS = 60_000_000_000L;

    /** A calm channel has no hurry, and starts where a damaged one ends. */
    private static final long CALM_FIRST_INTERVAL_NANOS = DAMAGED_INTERVAL_NANOS;

    private static final int MAX_UNANSWERED = 3;

    /** Carries a request to a member, or to another source of the household's own. */
    @FunctionalInterface
    interface Sender {
        void send(PeerId to, Message.Request request, long nowNanos);
    }

    private final class Contact {
        final Helper helper;
        final Backoff backoff = new Backoff();
        boolean hasName;
        int unanswered;
        int probeId = -1;
        long probeNanos;

        Contact(PeerId peer) {
            helper = new Helper((query, nowNanos) -> sender.send(peer, query, nowNanos), ids);
        }
    }

    private final Intake intake;
    private final Sender sender;
    private final IntSupplier ids;
    private final String name;
    private final Map<PeerId, Contact> contacts = new LinkedHashMap<>();
    private List<Helper> helpers = List.of();

    Scout(Intake intake, Sender sender, IntSupplier ids, String name) {
        this.intake = intake;
        this.sender = sender;
        this.ids = ids;
        this.name = ServiceNames.shortened(name);
    }

    /** Those that were proven when last looked at. */
    List<Helper> helpers() {
        return helpers;
    }

    List<PeerId> provenPeers() {
        return contacts.entrySet().stream()
                .filter(each -> helpers.contains(each.getValue().helper))
                .map(Map.Entry::getKey)
                .toList();
    }

    @Nullable
    Helper helper(PeerId peer) {
        Contact contact = contacts.get(peer);
        return contact == null ? null : contact.helper;
    }

    /**
     * Sends the probes that are due.
     *
     * @param candidates linked members that are not known to receive the same multiplex
     * @return whether any had samples, for which the intake was woken
     */
    boolean probe(Collection<PeerId> candidates, boolean damaged, long nowNanos) {
        contacts.keySet().retainAll(candidates);
        List<Integer> prints = null;
        List<Samples> samples = null;
        for (PeerId peer : candidates) {
            Contact contact = contacts.computeIfAbsent(peer, Contact::new);
            if (contact.helper.takeWishForProof()) {
                contact.backoff.hurry();
            }
            if (isDue(contact, damaged, nowNanos)) {
                contact.hasName &= contact.unanswered++ < MAX_UNANSWERED;
                if (prints == null) {
                    prints = Proof.spread(intake.packetPrints(), Wire.MAX_PRINTS);
                }
                if (samples == null && contact.hasName) {
                    samples = Proof.sample(intake.tracks()).stream()
                            .limit(Wire.MAX_STREAMS)
                            .toList();
                }
                contact.probeId = ids.getAsInt();
                contact.probeNanos = nowNanos;
                List<Samples> shown = samples != null && contact.hasName ? samples : List.of();
                sender.send(peer, new Probe(contact.probeId, damaged, name, prints, shown), nowNanos);
            }
        }
        review(nowNanos);
        return samples != null;
    }

    void onOffer(PeerId from, Offer offer, long nowNanos) {
        Contact contact = contacts.get(from);
        if (contact == null || offer.id() != contact.probeId) {
            return;
        }
        contact.probeId = -1;
        contact.unanswered = 0;
        contact.helper.onRoundTrip(nowNanos - contact.probeNanos);
        contact.helper.onOffer(offer, nowNanos);
        if (!contact.hasName) {
            contact.hasName = true;
            contact.backoff.reset();
        }
        review(nowNanos);
    }

    /** Reception has just turned bad: every member hears of it at once. */
    void onDamage() {
        contacts.values().forEach(contact -> contact.backoff.reset());
    }

    void onLinkDown(PeerId peer, long nowNanos) {
        contacts.remove(peer);
        review(nowNanos);
    }

    void forget() {
        contacts.clear();
        helpers = List.of();
    }

    private static boolean isDue(Contact contact, boolean damaged, long nowNanos) {
        if (damaged) {
            return contact.backoff.take(FIRST_INTERVAL_NANOS, DAMAGED_INTERVAL_NANOS, nowNanos);
        }
        return contact.backoff.take(CALM_FIRST_INTERVAL_NANOS, CALM_INTERVAL_NANOS, nowNanos);
    }

    private void review(long nowNanos) {
        helpers = contacts.values().stream()
                .map(contact -> contact.helper)
                .filter(helper -> helper.isProven(nowNanos))
                .toList();
    }
}
