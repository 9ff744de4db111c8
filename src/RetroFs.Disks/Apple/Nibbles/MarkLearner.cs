namespace RetroFs.Disks.Apple.Nibbles;

/// <summary>Decides for which tracks the standard reading has failed by design, and keeps what was learned of them.</summary>
/// <param name="scan">The standard reading of a track.</param>
internal sealed class MarkLearner(DataCodec codec, int tracks, Func<int, TrackScan> scan)
{
    // Fewer odd sectors on a track are damage.
    private const int LeastGain = 3;

    // How far a drive's head may have strayed when the disk was dumped.
    private const int LongestSlip = 2;

    private readonly Dictionary<int, LearnedTrack?> _tracks = [];

    /// <summary>Null where the standard reading of the track stands.</summary>
    public LearnedTrack? Of(int track)
    {
        if (!_tracks.TryGetValue(track, out LearnedTrack? learned))
        {
            learned = _tracks[track] = Learn(track);
        }

        return learned;
    }

    /// <summary>The sectors that either reading gives.</summary>
    public int CountReadable(int track) => Of(track)?.ReadableSectors ?? scan(track).CountReadable();

    private LearnedTrack? Learn(int track)
    {
        TrackScan standard = scan(track);
        int readable = standard.CountReadable();
        if (readable > codec.Sectors - LeastGain)
        {
            return null;
        }

        var learned = new LearnedTrack(standard.Nibbles, codec);
        // A track of DOS 3.2 may have had only one of its sectors written.
        int leastGain = codec == DataCodec.FiveAndThree && readable == 0 ? 1 : LeastGain;
        return learned.ReadableSectors - readable >= leastGain && !IsMisplaced(learned, track) ? learned : null;
    }

    /// <summary>
    /// Whether it is a second dump of the track that it names, which must not pass for this one.
    /// Many originals call every track 0, so only equal data proves that of track 0, or of a track far away.
    /// </summary>
    private bool IsMisplaced(LearnedTrack learned, int track) =>
        learned.StatedTrack is { } stated && stated != track && stated < tracks
        && new LearnedTrack(scan(stated).Nibbles, codec) is var named && named.StatedTrack == stated
        && ((stated != 0 && Math.Abs(stated - track) <= LongestSlip) || learned.RepeatsDataOf(named));
}
