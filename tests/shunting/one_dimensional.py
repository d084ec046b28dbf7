"""A second model of the short form, written from the description of the rules and sharing no code with them.

Everything is a distance from the first points. `tip` is the far end of the consist.
"""


class Impossible(Exception):
    pass


def turnouts_before(throat, count):
    """For each track, the turnouts on the way to it, each as the tuple of the tracks behind it."""

    def behind(tracks, passed):
        if len(tracks) == 1:
            return {tracks[0]: passed}
        half = (len(tracks) + 1) // 2 if throat == "fan" else 1
        return behind(tracks[:half], [*passed, tracks]) | behind(tracks[half:], [*passed, tracks])

    return behind(tuple(str(i + 1) for i in range(count)), [])


class OneDimensional:
    def __init__(self, layout, wagons, reverse_at):
        size = layout["turnout"]
        self.pitch, self.reverse_at = size["a0"] + size["b0"] + size["d0"], reverse_at
        self.lead = layout["lead"]["length_m"]
        self.before = turnouts_before(layout["throat"], len(layout["tracks"]))
        self.post = {
            t: size["a0"] + (len(way) - 1) * self.pitch + size["l_dp"] for t, way in self.before.items()
        }
        self.limit = {str(t["name"]): self.post[str(t["name"])] + t["length_m"] for t in layout["tracks"]}
        self.standing = {track: [] for track in self.post}  # [near end, length, name]
        for name, track, length in wagons:
            row = self.standing[track]
            row.append([row[-1][0] + row[-1][1] if row else self.post[track], length, name])
        self.track, self.tip, self.held, self.runs = "L", 0, [], []

    def step(self, action, track, count, at_m):
        if action == "go":
            return self.go(track)
        if track == "L" or count > len(self.standing[track] if action == "pull" else self.held):
            raise Impossible
        self.face(track)
        return self.pull(track, count) if action == "pull" else self.set(track, count, at_m)

    def length(self):
        return 17 + sum(length for _, length, _ in self.held)

    def run(self, tip):
        if tip - self.length() < -self.lead - 1e-6:
            raise Impossible
        if abs(tip - self.tip) > 1e-6:
            self.runs.append((round(abs(tip - self.tip), 4), len(self.held)))
        self.tip = tip

    def face(self, track):
        if self.track not in ("L", track):
            shared = sum(turnout in self.before[self.track] for turnout in self.before[track])
            self.run((shared - 1) * self.pitch if self.reverse_at == "nearest" else 0)
        self.track = track

    def take_next(self, track):
        wagon = self.standing[track].pop(0)
        self.run(wagon[0])
        self.held.append(wagon)
        self.tip += wagon[1]

    def pull(self, track, count):
        for _ in range(count):
            self.take_next(track)

    def set(self, track, count, at_m):
        keep = len(self.held) - count
        far = self.post[track] + at_m + sum(length for _, length, _ in self.held[keep:])
        while self.standing[track] and self.standing[track][0][0] < far + 1e-6:
            far += self.standing[track][0][1]
            self.take_next(track)
        if far > self.limit[track] + 1e-6:
            raise Impossible
        self.run(far)
        while len(self.held) > keep:
            _, length, name = self.held.pop()
            self.tip -= length
            self.standing[track].insert(0, [self.tip, length, name])

    def go(self, track):
        if track == "L":
            self.run(0)
            self.track = "L"
            return
        self.face(track)
        tip = self.post[track] + self.length()
        if tip > min([self.limit[track], *(near for near, _, _ in self.standing[track])]) + 1e-6:
            raise Impossible
        self.run(tip)
