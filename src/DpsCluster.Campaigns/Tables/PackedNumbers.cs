using System.Buffers.Binary;

namespace DpsCluster.Campaigns;

/// <summary>
/// A column of numbers as varints, with no loss. An even code is twice the zigzag difference from the last whole number, which
/// is then divided by a power of ten. An odd code sets that power, or announces the eight bytes of a double.
/// </summary>
internal static class PackedNumbers
{
    private const ulong Raw = 127;

    public sealed class Writer
    {
        private const int BlockBytes = 1 << 16, LongestEntry = 16;

        private readonly List<ReadOnlyMemory<byte>> _full = [];
        private byte[] _block = new byte[BlockBytes];
        private int _used, _places;
        private long _last;

        public IEnumerable<ReadOnlyMemory<byte>> Blocks => _full.Append(_block.AsMemory(0, _used));

        /// <summary>The bytes written, to within a block.</summary>
        public long RoughLength => (long)_full.Count * BlockBytes;

        public void AddWhole(long value)
        {
            long step = value - _last;
            _last = value;
            Put((ulong)((step << 1) ^ (step >> 63)) << 1);
        }

        /// <summary>Adds digits over a power of ten.</summary>
        public void AddDecimal(long digits, int places)
        {
            for (; places < _places && Math.Abs(digits) < Decimals.MostWideDigits / 10; places++)
            {
                digits *= 10;
            }

            if (places != _places)
            {
                Put(2 * (ulong)(_places = places) + 1);
            }

            AddWhole(digits);
        }

        public void Add(double value)
        {
            if (!IsWhole(value, _places, out long digits))
            {
                int places = 0;
                while (places <= Decimals.MostPlaces && !IsWhole(value, places, out digits))
                {
                    places++;
                }

                if (places > Decimals.MostPlaces)
                {
                    Put(Raw);
                    BinaryPrimitives.WriteDoubleLittleEndian(_block.AsSpan(_used), value);
                    _used += sizeof(double);
                    return;
                }

                Put(2 * (ulong)(_places = places) + 1);
            }

            AddWhole(digits);
        }

        private static bool IsWhole(double value, int places, out long digits)
        {
            double scaled = Math.Round(value * Decimals.PowersOfTen[places]);
            digits = (long)scaled;
            return Math.Abs(scaled) < Decimals.MostDigits && scaled / Decimals.PowersOfTen[places] == value;
        }

        private void Put(ulong code)
        {
            if (_used > BlockBytes - LongestEntry)
            {
                _full.Add(_block.AsMemory(0, _used));
                (_block, _used) = (new byte[BlockBytes], 0);
            }

            for (; code >= 0x80; code >>= 7)
            {
                _block[_used++] = (byte)(code | 0x80);
            }

            _block[_used++] = (byte)code;
        }
    }

    public sealed class Reader(byte[] bytes, int start)
    {
        private int _next = start;
        private long _last;
        private int _places;

        public long NextWhole() => Step(Take());

        public Wide Next()
        {
            ulong code = Take();
            if (code == Raw)
            {
                _next += sizeof(double);
                return new(BinaryPrimitives.ReadDoubleLittleEndian(bytes.AsSpan(_next - sizeof(double))));
            }

            if (code % 2 == 1)
            {
                (_places, code) = ((int)(code / 2), Take());
            }

            return Decimals.ToWide(Step(code), _places);
        }

        private long Step(ulong code) => _last += (long)(code >> 2) ^ -(long)((code >> 1) & 1);

        private ulong Take()
        {
            ulong code = 0;
            for (int shift = 0; ; shift += 7)
            {
                byte part = bytes[_next++];
                code |= (ulong)(part & 0x7F) << shift;
                if (part < 0x80)
                {
                    return code;
                }
            }
        }
    }
}
