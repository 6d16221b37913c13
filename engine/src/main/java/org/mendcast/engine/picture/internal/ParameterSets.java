package org.mendcast.engine.picture.internal;

import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.mendcast.engine.es.internal.BitstreamException;
import org.mendcast.engine.es.internal.CodeUnit;

/** The NAL units of parameter sets by type and id, which the standards bound. Immutable. */
final class ParameterSets {
    static final ParameterSets NONE = new ParameterSets(new TreeMap<>());

    /** A longer one is taken for damaged. Scaling lists and VUI together stay under a kilobyte. */
    private static final int MAX_BYTES = 4096;

    /** In the order in which a decoder needs them, since types rise from VPS to PPS. */
    private final NavigableMap<Integer, byte[]> units;

    private ParameterSets(NavigableMap<Integer, byte[]> units) {
        this.units = units;
    }

    static ParameterSets of(int nalType, int id, CodeUnit unit) {
        BitstreamException.require(unit.nalEnd() - unit.from() <= MAX_BYTES, "parameter set too long");
        byte[] bytes = Arrays.copyOfRange(unit.bytes(), unit.from(), unit.nalEnd());
        return new ParameterSets(new TreeMap<>(Map.of(nalType << Byte.SIZE | id, bytes)));
    }

    /** This very object if the others are among these already. */
    ParameterSets with(ParameterSets newer) {
        if (includes(newer)) {
            return this;
        }
        NavigableMap<Integer, byte[]> both = new TreeMap<>(units);
        both.putAll(newer.units);
        return new ParameterSets(both);
    }

    /** Those of a lower type. */
    ParameterSets below(int nalType) {
        return new ParameterSets(new TreeMap<>(units.headMap(nalType << Byte.SIZE, false)));
    }

    boolean includes(ParameterSets others) {
        return others == this || others.minus(this).units.isEmpty();
    }

    /** Whether any of the others has the type and id of one of these, and other content. */
    boolean isContradictedBy(ParameterSets others) {
        return others != this && others.minus(this).units.keySet().stream().anyMatch(units::containsKey);
    }

    ParameterSets minus(ParameterSets others) {
        NavigableMap<Integer, byte[]> rest = new TreeMap<>(units);
        rest.entrySet().removeIf(unit -> Arrays.equals(unit.getValue(), others.units.get(unit.getKey())));
        return new ParameterSets(rest);
    }

    Collection<byte[]> units() {
        return units.values();
    }
}
