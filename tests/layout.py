"""Find labels that a reader could not read."""

from itertools import combinations


def _ticks(axis):
    low, high = sorted(axis.get_view_interval())
    ticks = [*axis.get_major_ticks(), *axis.get_minor_ticks()]
    return [tick.label1 for tick in ticks if low <= tick.get_loc() <= high]


def faults(figure):
    """Texts of a figure that run off its edge or into each other."""
    figure.draw_without_rendering()
    texts = list(figure.texts)
    for ax in figure.axes:
        texts += [ax.xaxis.label, ax.yaxis.label, ax._left_title, *ax.texts]
        texts += [
            label for axis in (ax.xaxis, ax.yaxis) if axis.get_visible() for label in _ticks(axis)
        ]
        if legend := ax.get_legend():
            texts += [*legend.texts, legend.get_title()]
    boxes = [
        (text.get_text(), text.get_window_extent().padded(-0.5))
        for text in texts
        if text.get_visible() and text.get_text()
    ]
    page = figure.bbox.padded(1)
    clipped = [
        f"clipped: {text}"
        for text, box in boxes
        if not (page.contains(*box.min) and page.contains(*box.max))
    ]
    pairs = combinations(boxes, 2)
    return clipped + [f"overlap: {a} / {b}" for (a, one), (b, two) in pairs if one.overlaps(two)]
