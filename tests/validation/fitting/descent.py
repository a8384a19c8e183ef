"""Fitting a network by Adam with weight decay (Kingma & Ba 2015; Loshchilov & Hutter 2019)."""

from itertools import pairwise

import numpy as np
from scipy.special import softmax

from beatmark.marking.beats.network import Network

BATCH = 512
FIRST_STEP = 4e-3


def fit_network(rng, features, classes, hidden, steps, decay=0.05, blur=0.0):
    """Return a network whose scores give each row's class. `blur` is noise on the features."""
    mean, scale = features.mean(axis=0), features.std(axis=0) + 1e-3
    inputs = ((features - mean) / scale).astype(np.float32)
    sizes = [inputs.shape[1], *hidden, classes.max() + 1]
    layers = [
        np.vstack([rng.normal(0, np.sqrt(2 / m), (m, n)), np.zeros(n)]).astype(np.float32)
        for m, n in pairwise(sizes)
    ]
    momenta, powers = ([np.zeros_like(layer) for layer in layers] for _ in range(2))
    for step in range(1, steps + 1):
        rows = rng.integers(len(inputs), size=BATCH)
        batch = inputs[rows]
        if blur:
            batch += blur * rng.standard_normal(batch.shape, dtype=np.float32)
        rate = FIRST_STEP * min(step / 200, 1 - step / steps)
        gradients = _gradients(layers, batch, classes[rows])
        for layer, gradient, momentum, power in zip(
            layers, gradients, momenta, powers, strict=True
        ):
            momentum += 0.1 * (gradient - momentum)
            power += 0.01 * (gradient**2 + 1e-16 - power)
            layer -= rate * (momentum / np.sqrt(power) + decay * layer)
            layer[np.abs(layer) < 1e-12] = 0  # denormal numbers are slow
    layers[0][:-1] /= scale[:, None]
    layers[0][-1] -= mean @ layers[0][:-1]
    return Network(tuple(layers))


def _gradients(layers, inputs, classes):
    """Return the gradient of the mean cross-entropy for each layer."""
    activities = [inputs]
    for layer in layers[:-1]:
        activities.append(np.maximum(activities[-1] @ layer[:-1] + layer[-1], 0))
    scores = activities[-1] @ layers[-1][:-1] + layers[-1][-1]
    error = softmax(np.maximum(scores - scores.max(axis=1, keepdims=True), -20), axis=1)
    error[np.arange(len(classes)), classes] -= 1
    error /= len(classes)
    gradients = []
    for layer, activity in zip(layers[::-1], activities[::-1], strict=True):
        gradients.append(np.vstack([activity.T @ error, error.sum(axis=0)]))
        error = (error @ layer[:-1].T) * (activity > 0)
    return gradients[::-1]
