/**
 * Aligns damaged copies of one broadcast by content and merges them. It works on packet keys, so a copy may be a
 * recording, a second aerial, or another household's list of what it holds.
 */
@NullMarked
package org.mendcast.engine.merge;

import org.jspecify.annotations.NullMarked;
