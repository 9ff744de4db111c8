namespace RetroFs.FileSystems.ProDos;

/// <summary>The blocks that a file names.</summary>
internal sealed class BlockList
{
    /// <summary>Each index before what it lists, which is the order that <see cref="FileWriter"/> takes blocks in.</summary>
    public List<int> Own { get; private set; } = [];

    /// <summary>Named, but perhaps by chance: all those of a damaged file, and uncounted ones past a file's end.</summary>
    public List<int> Doubtful { get; private set; } = [];

    public string? Damage { get; private set; }

    public bool HasHoles { get; set; }

    /// <summary>Whether it names blocks that are not surely its own, even if they have been forgotten.</summary>
    public bool IsDoubtful { get; private set; }

    /// <summary>The first fault stands.</summary>
    public void NoteDamage(string damage) => Damage ??= damage;

    /// <summary>Once all is noted, decides which blocks are the file's own.</summary>
    /// <param name="stated">The count in its entry, which takes in blocks past the end if they were set aside for it.</param>
    public void Settle(int stated)
    {
        if (Damage is not null)
        {
            Doubtful.AddRange(Own);
            Own = [];
        }
        else if (Own.Count + Doubtful.Count == stated)
        {
            Own.AddRange(Doubtful);
            Doubtful.Clear();
        }

        IsDoubtful = Damage is not null || Doubtful.Count > 0;
    }

    /// <summary>Keeps a disk full of junk from filling the memory.</summary>
    public void ForgetDoubtful() => Doubtful = [];
}
