"""Fit the wave-mark network to the tuning records: `python -m tests.validation.training`.

It needs PyTorch, which the program itself does not, and overwrites the shipped weights.
"""

import numpy as np
import torch
from torch.nn import functional

from beatmark.marking.waves.network import WEIGHTS_FILE, features, forward
from beatmark.marking.waves.timing import WINDOW
from tests.validation.records import record_names
from tests.validation.training.examples import ABSENT, record_examples
from tests.validation.training.variations import varied_batch

STEPS = 7000
LEADS_A_STEP = 36
LEAD_COUNTS = {"qtdb": (1, 2, 2, 2, 2), "ludb": (1, 2, 2, 3, 3, 4, 6, 12)}
LEARNING_RATE, WEIGHT_DECAY = 3e-3, 0.1
TARGET_WIDTHS = torch.tensor([1.5, 1.5, 1.5, 1.0, 1.0, 1.0, 3.0, 2.0, 2.0])
MARK_WEIGHTS = torch.tensor([1.0, 0.4, 0.6, 1.0, 0.4, 1.0, 0.3, 0.5, 1.5])
BORROWED_WEIGHT = 0.2  # of a global mark that stands in for a lead's own, or the reverse


class Layers(dict):
    """Each layer's kernel and bias, made when `forward` first asks for it."""

    def convolve(self, name, values, outputs, taps):
        *rows, places, channels = values.shape
        if name not in self:
            kernel = torch.randn(outputs, taps * channels) * 0.6 / np.sqrt(taps * channels)
            bias = torch.full((outputs,), -4.0 * (name in ("global", "lead")))
            self[name] = (kernel.requires_grad_(), bias.requires_grad_())
        kernel, bias = self[name]
        images = values.reshape(-1, 1, places, channels).permute(0, 3, 1, 2)
        kernel = kernel.view(outputs, 1, taps, channels).permute(0, 3, 1, 2)
        result = functional.conv2d(images, kernel, bias, padding=(0, taps // 2))
        return result.permute(0, 2, 3, 1).reshape(*rows, places, outputs)

    def save(self, path):
        layers = {name: torch.vstack([k.T, b]).detach().half() for name, (k, b) in self.items()}
        np.savez_compressed(path, **{name: layer.numpy() for name, layer in layers.items()})


def cross_entropy(scores, places):
    """Return the mean loss of `[template, lead, place, mark]` scores; NaN places count nothing."""
    scores = scores.float().transpose(2, 3)
    places = torch.as_tensor(places, dtype=torch.float32)
    present = (places >= 0) & (places < WINDOW)
    distances = (torch.arange(WINDOW) - torch.where(present, places, 0)[..., None]) / TARGET_WIDTHS[
        :, None
    ]
    wanted = torch.softmax(-(distances**2).clamp(max=100) / 2, dim=-1) * present[..., None]
    losses = functional.softplus(scores.logsumexp(dim=-1)) - (wanted * scores).sum(dim=-1)
    return (losses * (present | (places == ABSENT)) * MARK_WEIGHTS).mean()


def batch_loss(layers, examples, database, rng):
    lead_count = rng.choice(LEAD_COUNTS[database])
    weights = np.array([example.weight for example in examples])
    chosen = rng.choice(len(examples), LEADS_A_STEP // lead_count, p=weights / weights.sum())
    templates, places = varied_batch([examples[each] for each in chosen], lead_count, rng)
    inputs = torch.from_numpy(features(templates))
    shares = torch.full(inputs.shape[:2], 1 / lead_count, dtype=torch.bfloat16)
    with torch.autocast("cpu"):
        joint, own = forward(inputs, shares, layers.convolve, torch.relu)
    joint_loss = cross_entropy(joint, places[:, :1])
    if database == "qtdb":
        return joint_loss + BORROWED_WEIGHT * cross_entropy(own, places[:, :1])
    return cross_entropy(own, places[:, 1:]) + 2 * BORROWED_WEIGHT * joint_loss


def train(examples, rng, steps=STEPS):
    torch.manual_seed(rng.integers(2**31))
    layers = Layers()
    batch_loss(layers, examples["ludb"], "ludb", rng)
    kernels, biases = zip(*layers.values(), strict=True)
    optimisers = [
        torch.optim.Muon(kernels, LEARNING_RATE, WEIGHT_DECAY, adjust_lr_fn="match_rms_adamw"),
        torch.optim.Adam(biases, LEARNING_RATE),
    ]
    losses = []
    for step in range(steps):
        loss = sum(batch_loss(layers, each, name, rng) for name, each in examples.items())
        loss.backward()
        for optimiser in optimisers:
            share = min((step + 1) / 50, 1, 1.5 * (1 - step / steps))
            optimiser.param_groups[0]["lr"] = LEARNING_RATE * share
            optimiser.step()
            optimiser.zero_grad()
        losses.append(loss.item())
        if step % 250 == 249:
            print(f"step {step + 1} of {steps}: loss {np.mean(losses[-250:]):.3f}", flush=True)
    return layers


def main():
    rng = np.random.default_rng(0)
    examples = {
        database: [
            example
            for name in record_names(database, "tuning")
            for example in record_examples(database, name, rng)
        ]
        for database in LEAD_COUNTS
    }
    train(examples, rng).save(WEIGHTS_FILE)


if __name__ == "__main__":
    main()
