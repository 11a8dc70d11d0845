"""Loads a file from `--emit qblox` into dummy clusters, and plots its waveforms.

usage: python load_qblox.py PROGRAM.json PLOT.png

It needs qblox-instruments. A dummy cluster assembles each sequence and checks each setting, but plays nothing.
"""

import json
import sys
from pathlib import Path

from matplotlib.figure import Figure
from qblox_instruments import Cluster, ClusterType


def dummy_clusters(sequencers):
    slots = {}
    for entry in sequencers.values():
        settings = entry["settings"]
        slots.setdefault(settings["cluster"], {})[settings["slot"]] = ClusterType[f"CLUSTER_{settings['type']}"]
    return {number: Cluster(f"cluster{number}", dummy_cfg=modules) for number, modules in slots.items()}


def load(sequencers, clusters):
    """Sets up the clusters, which are given by number, and returns each line's sequencer."""
    for cluster in clusters.values():
        cluster.reset()
        for module in cluster.get_connected_modules().values():
            module.disconnect_outputs()
    loaded = {}
    for name, entry in sequencers.items():
        settings = entry["settings"]
        module = clusters[settings["cluster"]].get_connected_modules()[settings["slot"]]
        loaded[name] = sequencer = module.sequencers[settings["index"]]
        for part, values in ((module, settings["module"]), (sequencer, settings["sequencer"])):
            for parameter, value in values.items():
                part.parameters[parameter].set(value)
        sequencer.sequence(entry["sequence"])
    return loaded


def plot(loaded, path):
    """The waveforms, as read back from each sequencer's memory."""
    figure = Figure(figsize=(6, 0.5 + 1.2 * len(loaded)), layout="constrained")
    rows = figure.subplots(len(loaded), sharex=True, squeeze=False)[:, 0]
    for axes, (name, sequencer) in zip(rows, loaded.items()):
        for label, waveform in sequencer.get_waveforms().items():
            axes.plot(waveform["data"], ".-", label=label)
        axes.set_ylabel(name)
        axes.legend(loc="upper right", fontsize="small")
    figure.supxlabel("ns")
    figure.savefig(path)


if __name__ == "__main__":
    program = json.loads(Path(sys.argv[1]).read_text())["sequencers"]
    plot(load(program, dummy_clusters(program)), sys.argv[2])
    print(f"loaded {len(program)} sequencers")
