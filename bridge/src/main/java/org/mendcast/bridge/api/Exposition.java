package org.mendcast.bridge.api;

import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import io.undertow.server.HttpHandler;
import io.undertow.util.StatusCodes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** One scrape in Prometheus's text format. Figures are read when asked for, so there is no registry to keep. */
final class Exposition {
    private final MetricSnapshots.Builder metrics = MetricSnapshots.builder();

    /** @param name without {@code _total}, which the format adds */
    <T> void counter(String name, String help, Map<Labels, T> subjects, ToDoubleFunction<T> value) {
        CounterSnapshot.Builder counter = CounterSnapshot.builder().name(name).help(help);
        subjects.forEach((labels, subject) -> counter.dataPoint(CounterDataPointSnapshot.builder()
                .labels(labels)
                .value(value.applyAsDouble(subject))
                .build()));
        metrics.metricSnapshot(counter.build());
    }

    /** A subject whose value is NaN is left out. */
    <T> void gauge(String name, String help, Map<Labels, T> subjects, ToDoubleFunction<T> value) {
        GaugeSnapshot.Builder gauge = GaugeSnapshot.builder().name(name).help(help);
        subjects.forEach((labels, subject) -> {
            double reading = value.applyAsDouble(subject);
            if (!Double.isNaN(reading)) {
                gauge.dataPoint(GaugeDataPointSnapshot.builder()
                        .labels(labels)
                        .value(reading)
                        .build());
            }
        });
        metrics.metricSnapshot(gauge.build());
    }

    void gauge(String name, String help, double value) {
        gauge(name, help, Map.of(Labels.EMPTY, value), Double::doubleValue);
    }

    HttpHandler reply() {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        try {
            PrometheusTextFormatWriter.create().write(text, metrics.build());
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return Reply.bytes(StatusCodes.OK, PrometheusTextFormatWriter.CONTENT_TYPE, text.toByteArray());
    }
}
