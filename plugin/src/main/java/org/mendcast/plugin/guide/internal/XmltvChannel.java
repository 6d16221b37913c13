package org.mendcast.plugin.guide.internal;

/**
 * A channel of an XMLTV file.
 *
 * @param name its display names, joined for a person to read
 * @param programmes how many the file has for it
 */
public record XmltvChannel(String id, String name, int programmes) {}
