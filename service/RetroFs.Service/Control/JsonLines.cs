using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace RetroFs.Service;

/// <summary>One JSON value on one line, which is all that either end of a channel sends.</summary>
internal static class JsonLines
{
    private const int ChunkSize = 4096;

    public static void Write<T>(Stream stream, T value, JsonTypeInfo<T> type) =>
        stream.Write([.. JsonSerializer.SerializeToUtf8Bytes(value, type), (byte)'\n']);

    /// <summary>Null if the stream ends first, or the line passes the limit.</summary>
    public static async Task<T?> ReadAsync<T>(Stream stream, JsonTypeInfo<T> type, int limit, CancellationToken cancellation)
        where T : class
    {
        var line = new ArrayBufferWriter<byte>();
        while (line.WrittenSpan is not [.., (byte)'\n'])
        {
            int count = await stream.ReadAsync(line.GetMemory(ChunkSize), cancellation);
            line.Advance(count);
            if (count == 0 || line.WrittenCount > limit)
            {
                return null;
            }
        }

        return JsonSerializer.Deserialize(line.WrittenSpan, type);
    }
}
