/**
 * One pool over all tuners. Who gets which tuner is decided under the engine lock; devices are called only outside it.
 */
@NullMarked
package org.mendcast.bridge.pool;

import org.jspecify.annotations.NullMarked;
