package org.mendcast.engine.group;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.mendcast.engine.transport.Link;
import org.mendcast.engine.transport.Transport;

/**
 * Keeps a small, ever changing random sample of the group (Voulgaris, Gavidia and van Steen, 2005). Each round the
 * oldest entry is taken out and called, and the two swap a few entries, so the departed drop out and every member
 * stays in about as many samples as any other.
 */
final class Cyclon {
    static final int VIEW = 12;
    private static final int SWAPPED = 4;
    private static final long FIRST_PERIOD_NANOS = SECONDS.toNanos(8);
    private static final long PERIOD_NANOS = SECONDS.toNanos(120);
    private static final long MEAN_POSTPONEMENT_NANOS = SECONDS.toNanos(3_600);

    private final Transport transport;
    private final Directory directory;
    private final Errands errands;
    private final Self self;
    private final RandomGenerator random;

    /** With the time at which each entry was made by the member that it names. */
    private final Map<Member, Long> view = new LinkedHashMap<>();

    private List<Member> offered = List.of();
    private long periodNanos = FIRST_PERIOD_NANOS;
    private long dueNanos = Member.LONG_AGO;
    private long staleNanos = Member.LONG_AGO;

    Cyclon(Transport transport, Directory directory, Errands errands, Self self, RandomGenerator random) {
        this.transport = transport;
        this.directory = directory;
        this.errands = errands;
        this.self = self;
        this.random = random;
    }

    Set<Member> view() {
        return view.keySet();
    }

    /**
     * In a small group everyone knows everyone, and there is nothing to sample.
     *
     * @param freely otherwise only a sample that is running out or stale is renewed
     * @param overLinks it swaps with a neighbour, which saves a call and mixes more slowly
     */
    void onTick(boolean freely, boolean overLinks, long nowNanos) {
        view.keySet().removeIf(member -> member.failures > 0 || !member.equals(directory.get(member.id)));
        boolean pressing = view.size() < SWAPPED || nowNanos >= staleNanos;
        if (nowNanos < dueNanos || !directory.isLarge(nowNanos) || !(freely || pressing)) {
            return;
        }
        if (view.size() < SWAPPED) {
            List<Member> linked = new ArrayList<>(directory.linked());
            pick(linked, SWAPPED, random).forEach(member -> view.putIfAbsent(member, nowNanos));
        }
        if (view.isEmpty()) {
            return;
        }
        Member oldest =
                Collections.min(view.entrySet(), Map.Entry.comparingByValue()).getKey();
        view.remove(oldest);
        offered = pick(new ArrayList<>(view.keySet()), SWAPPED - 1, random);
        List<Contact> contacts = contacts(offered, nowNanos);
        List<Member> neighbours = overLinks ? pick(new ArrayList<>(directory.neighbours()), 1, random) : List.of();
        errands.ask(
                neighbours.isEmpty() ? oldest : neighbours.get(0), Messages.SHUFFLE, () -> shuffle(contacts), nowNanos);
        dueNanos = nowNanos + periodNanos;
        staleNanos = dueNanos + (long) (random.nextExponential() * MEAN_POSTPONEMENT_NANOS);
        periodNanos = Math.min(2 * periodNanos, PERIOD_NANOS);
    }

    private ByteBuffer shuffle(List<Contact> contacts) {
        ByteBuffer body = Messages.body();
        self.card().write(body);
        Contact.writeAll(body, contacts);
        return body;
    }

    void onShuffle(Member from, Link link, ByteBuffer body, long nowNanos) {
        Card card = Card.read(body, link.isOverLoopback());
        List<Contact> received = Contact.readAll(body, link);
        directory.learnOwnCard(from, card, nowNanos);
        List<Member> others = new ArrayList<>(view.size() < SWAPPED ? directory.neighbours() : view.keySet());
        others.remove(from);
        List<Member> given = pick(others, SWAPPED, random);
        ByteBuffer reply = Messages.body();
        Contact.writeAll(reply, contacts(given, nowNanos));
        Messages.send(transport, link, Messages.SHUFFLE_REPLY, reply, nowNanos);
        Deque<Member> replaceable = new ArrayDeque<>(given);
        insert(from, nowNanos, replaceable);
        merge(received, from, replaceable, nowNanos);
    }

    void onReply(Member from, Link link, ByteBuffer body, long nowNanos) {
        List<Contact> received = Contact.readAll(body, link);
        if (errands.onAnswer(from, Messages.SHUFFLE, body.limit(), nowNanos)) {
            merge(received, from, new ArrayDeque<>(offered), nowNanos);
        }
    }

    private void merge(List<Contact> received, Member from, Deque<Member> replaceable, long nowNanos) {
        for (Contact contact : received.subList(0, Math.min(received.size(), SWAPPED))) {
            Member member = directory.learn(contact, from, nowNanos);
            if (member != null) {
                insert(member, nowNanos - SECONDS.toNanos(contact.ageSeconds()), replaceable);
            }
        }
    }

    private void insert(Member member, long madeNanos, Deque<Member> replaceable) {
        if (view.containsKey(member)) {
            return;
        }
        while (view.size() >= VIEW && !replaceable.isEmpty()) {
            view.remove(replaceable.remove());
        }
        if (view.size() < VIEW) {
            view.put(member, madeNanos);
        }
    }

    private static List<Contact> contacts(List<Member> members, long nowNanos) {
        return members.stream().map(member -> member.toContact(nowNanos)).toList();
    }

    /** Up to {@code count} of the list, at random. The list is reordered. */
    static List<Member> pick(List<Member> members, int count, RandomGenerator random) {
        int picked = Math.min(count, members.size());
        for (int i = 0; i < picked; i++) {
            Collections.swap(members, i, i + random.nextInt(members.size() - i));
        }
        return List.copyOf(members.subList(0, picked));
    }
}
