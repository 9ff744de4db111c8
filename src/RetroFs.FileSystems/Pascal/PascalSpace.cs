using RetroFs.FileSystems.Blocks;

namespace RetroFs.FileSystems.Pascal;

/// <summary>Who has each block. There is no bitmap: the gaps between the files are the free space.</summary>
internal sealed class PascalSpace
{
    private readonly byte[] _owners;
    private readonly bool[] _isUsable;

    // An entry of no blocks still parts two gaps. A file across it would be out of order, and partly free to Pascal.
    private readonly List<PascalFile> _partings = [];

    public PascalSpace(BlockDevice device, IEnumerable<PascalFile> files)
    {
        _owners = new byte[device.Count];
        _isUsable = new bool[device.Count];
        HashSet<int> ofDos = DosHalf.BlocksOn(device);
        for (int block = PascalDirectory.EndBlock; block < device.Count; block++)
        {
            _isUsable[block] = !ofDos.Contains(block) && device.Disk.CanHoldData(block);
        }

        foreach (PascalFile file in files)
        {
            Claim(file, 1);
        }
    }

    public int Free => RunsFor(null).Sum(run => run.Length);

    public int OwnersOf(int block) => _owners[block];

    public bool IsFree(int block) => _owners[block] == 0 && _isUsable[block];

    /// <summary>Adds a file's claim to its blocks, or with -1 drops it.</summary>
    public void Claim(PascalFile? file, int change)
    {
        _partings.Remove(file!);
        if (change > 0 && file is not null && file.First == file.End)
        {
            _partings.Add(file);
        }

        foreach (int block in file?.Blocks ?? [])
        {
            _owners[block] = (byte)(_owners[block] + change);
        }
    }

    /// <summary>Whether a file may write over this block of its own. A damaged entry may name anything.</summary>
    public bool IsReusable(PascalFile? file, int block) =>
        file is { Damage: null } && block >= file.First && block < file.End && _owners[block] == 1 && _isUsable[block];

    /// <summary>The runs of blocks that are free, or would be without a file that is being replaced.</summary>
    public List<(int First, int Length)> RunsFor(PascalFile? old)
    {
        List<(int, int)> runs = [];
        HashSet<int> partings = [.. _partings.Where(file => file != old).Select(file => file.First)];
        for (int block = 0, length = 0; block <= _owners.Length; block++)
        {
            bool isFree = block < _owners.Length && (IsFree(block) || IsReusable(old, block));
            if (length > 0 && (!isFree || partings.Contains(block)))
            {
                runs.Add((block - length, length));
                length = 0;
            }

            length += isFree ? 1 : 0;
        }

        return runs;
    }

    /// <summary>Where a file goes: where it is, else in the shortest run that holds it. Null if none does.</summary>
    public int? Place(int blocks, PascalFile? old)
    {
        List<(int First, int Length)> runs = RunsFor(old).FindAll(run => run.Length >= blocks);
        if (old is not null && runs.Exists(run => run.First <= old.First && old.First + blocks <= run.First + run.Length))
        {
            return old.First;
        }

        return runs.Count == 0 ? null : runs.MinBy(run => run.Length).First;
    }
}
